using System.Diagnostics;

namespace ParamSweep.Cli.Tests;

/// <summary>What --out may name: files of each ending, links, pipes and standard output.</summary>
public class OutputTests : CommandTest
{
    private const string NeedsUnix = "Links, pipes and devices are made in Unix's way.";

    [Theory]
    [InlineData("a.tsv")]
    [InlineData("a.csv.gz")]
    [InlineData("a.tsv.gz")]
    [InlineData("A.CSV")]
    [InlineData("A.PARQUET")]
    public void An_ending_is_written_as_such_with_a_picture_beside_it(string name)
    {
        Assert.Equal(0, RunTo(PathOf(name), Decay, "--plot").Code);
        string table = name.EndsWith('T')
            ? $"read_parquet('{PathOf(name)}')"
            : $"read_csv('{PathOf(name)}', delim = '{(name.Contains("tsv") ? '\t' : ',')}')";
        Assert.Equal(10L, Query($"select count(*) from {table} where abs(x_final - exp(-k)) < 1e-9"));
        Assert.True(File.Exists(PathOf($"{name[0]}.png")));
        Assert.Equal(3, Directory.GetFileSystemEntries(Folder).Length);
        AssertRefused(RunTo(PathOf(name), Decay, "--set", "k=1,2"), "--force");
        AssertRefused(Invoke("simulate", PathOf("sweep.toml"), "--row", "0", "--out", PathOf(name)), "would replace");
    }

    [Fact]
    public void Another_files_ending_is_refused_and_makes_no_folder()
    {
        foreach (string ending in "xlsx png txt json feather rds RData XLSX h5 parquet.gz zip".Split(' '))
        {
            AssertRefused(RunTo(PathOf($"a.{ending}"), Decay), "not written in that format");
        }

        Assert.Single(Directory.GetFileSystemEntries(Folder));
    }

    [Theory]
    [InlineData("run-0.5", "run-0.5")]
    [InlineData("map.v2", "map.v2")]
    [InlineData("a.tsv/", "a.tsv")]
    [InlineData("a.xlsx/", "a.xlsx")]
    public void A_folder_that_exists_resumes_whatever_its_name(string first, string again)
    {
        Assert.Equal(0, RunTo(PathOf(first), Decay, "--shard", "0/2").Code);
        Assert.Contains("after 5 from earlier runs", RunTo(PathOf(again), Decay).Output);
        Assert.Matches(@"Rows +10\s", Invoke("show", PathOf(again)).Output);
    }

    [SkippableTheory]
    [InlineData("run", "a.parquet")]
    [InlineData("run", "a.csv")]
    [InlineData("run", "parts")]
    [InlineData("merge", "a.parquet")]
    [InlineData("simulate", "a.csv")]
    [InlineData("plot", "a.png")]
    public void A_link_is_written_through(string command, string name)
    {
        Skip.If(OperatingSystem.IsWindows(), NeedsUnix);
        Directory.CreateDirectory(PathOf("disk/inner"));
        Directory.CreateSymbolicLink(PathOf("short"), "disk/inner");
        File.CreateSymbolicLink(PathOf($"short/{name}"), "../real");
        string[] words = [.. Words(command), "--out", PathOf($"short/{name}")];
        Assert.Equal(0, Invoke(words).Code);
        Assert.Equal(0, Invoke(command is "run" or "merge" ? [.. words, "--force"] : words).Code);
        Assert.Equal("../real", new FileInfo(PathOf($"disk/inner/{name}")).LinkTarget);
        Assert.Equal(
            [PathOf("disk/inner"), PathOf("disk/real")], Directory.GetFileSystemEntries(PathOf("disk")).Order());
    }

    [SkippableTheory]
    [InlineData("run", "a.csv")]
    [InlineData("run", "a.parquet")]
    [InlineData("merge", "a.csv.gz")]
    [InlineData("simulate", "a.csv")]
    [InlineData("plot", "a.png")]
    public async Task A_named_pipe_gets_what_a_file_would(string command, string name)
    {
        Skip.If(OperatingSystem.IsWindows(), NeedsUnix);
        string[] words = Words(command);
        Invoke([.. words, "--out", PathOf(name)]);
        Finish(Start("mkfifo", $"pipe-{name}"));
        Process reader = Start("sh", "-c", $"cat pipe-{name} > got-{name}");
        Assert.Equal(0, Invoke([.. words, "--out", PathOf($"pipe-{name}")]).Code);
        await reader.WaitForExitAsync();
        if (name.EndsWith(".parquet", StringComparison.Ordinal))
        {
            AssertSameRows(PathOf(name), PathOf($"got-{name}"));
            return;
        }

        Assert.Equal(File.ReadAllBytes(PathOf(name)), File.ReadAllBytes(PathOf($"got-{name}")));
    }

    [SkippableFact]
    public void A_pipe_that_nothing_reads_is_refused()
    {
        Skip.If(OperatingSystem.IsWindows(), NeedsUnix);
        Finish(Start("mkfifo", "a.csv"));
        AssertRefused(RunTo(PathOf("a.csv"), Decay), "nothing began to read it");
    }

    [SkippableTheory]
    [InlineData("run", "-")]
    [InlineData("run", "/dev/stdout")]
    [InlineData("refine", "-")]
    [InlineData("merge", "-")]
    [InlineData("simulate", "-")]
    public void Standard_output_gets_the_table_alone(string command, string path)
    {
        Skip.If(OperatingSystem.IsWindows() && path != "-", NeedsUnix);
        string[] words = Words(command);
        Invoke([.. words, "--out", PathOf("a.csv")]);
        Outcome outcome = Invoke([.. words, "--out", path]);
        Assert.Equal((0, File.ReadAllText(PathOf("a.csv"))), (outcome.Code, outcome.Output));
    }

    [SkippableTheory]
    [InlineData("--set k=0.1:1:1000000000 --out - | head -n 1", "its reader has closed it")]
    [InlineData("--out - > /dev/full", "standard output: No space left")]
    [InlineData("--out a.csv >&-", "standard output: it is closed")]
    [InlineData("--out /dev/full", "'/dev/full': No space left")]
    public void A_stream_that_takes_nothing_gets_a_true_message(string rest, string message)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Only Linux has /dev/full.");
        Outcome outcome = Finish(Start(["sh", "-c", $"\"$@\" {rest}", "sh", .. Tool, .. Words("run")]));
        Assert.Contains(message, outcome.Error);
        Assert.DoesNotMatch("Make room|are kept|Exception", outcome.Error);
    }

    [SkippableTheory]
    [InlineData(30, "Read-only file system.")]
    [InlineData(28, "No space left on device.")]
    public void A_disks_fault_is_told_in_the_systems_words(int number, string words)
    {
        Skip.If(OperatingSystem.IsWindows(), "These are the numbers of Unix.");
        Assert.Equal(words, Results.FileSystem.Cause(new IOException("'.a.lock'", number)));
    }

    private string[] Words(string command)
    {
        Run(Decay);
        string[] run = ["run", PathOf("sweep.toml"), "--device", "cpu"];
        return command switch
        {
            "run" => run,
            "refine" => [.. run, "--set", "refine.column=extinct", "--set", "refine.levels=2"],
            "simulate" => [command, Result, "--row", "9"],
            _ => [command, Result],
        };
    }
}
