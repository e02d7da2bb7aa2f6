using System.Diagnostics;
using ParamSweep.Results;

namespace ParamSweep.Cli.Tests;

public class ResumeTests : CommandTest
{
    /// <summary>Some seconds of work, in few enough rows to compare at once.</summary>
    internal const string Slow = """
        model = "lotka-volterra"
        parameters.alpha = { from = 0.5, to = 2, count = 129 }
        parameters.gamma = { from = 0.5, to = 2, count = 129 }
        time.end = 100
        solver.step = 0.0005
        extinction.threshold = 1e-2
        """;

    /// <summary>Half of that, for the tests that run it to its end several times, on one thread.</summary>
    private static readonly string HalfAsSlow = Slow.Replace("0.0005", "0.001");

    private string[] RunWords(string output, params string[] more) =>
        ["run", PathOf("sweep.toml"), "--device", "cpu", "--threads", "1", "--out", PathOf(output), .. more];

    [Fact]
    public void Twenty_kills_change_no_value()
    {
        Run(HalfAsSlow);
        string[] refine = ["--set", "refine.column=extinct", "--set", "refine.levels=2"];
        RunTo(PathOf("sharp.parquet"), HalfAsSlow, refine);
        var random = new Random(20);
        (string[] Words, int Kills, int Longest)[] commands =
        [
            (RunWords("a.parquet"), 6, 1500), (RunWords("parts"), 5, 3000), (RunWords("b.parquet", refine), 5, 2000),
            (["merge", PathOf("parts"), "--out", PathOf("merged.parquet")], 4, 500),
        ];
        foreach ((string[] words, int kills, int longest) in commands)
        {
            for (int kill = 0; kill < kills; kill++)
            {
                using Process process = Start([.. Tool, .. words]);
                process.WaitForExit(random.Next(longest / 4, longest));
                process.Kill();
                process.WaitForExit();
            }

            Assert.Equal(0, Invoke(words).Code);
        }

        Assert.All(["a.parquet", "parts", "merged.parquet"], output => AssertSameRows(Result, PathOf(output)));
        AssertSameRows(PathOf("sharp.parquet"), PathOf("b.parquet"));
        Assert.DoesNotContain(Directory.GetFiles(Folder, "*", SearchOption.AllDirectories), file =>
            Path.GetExtension(file) is not (".parquet" or ".toml"));
    }

    [SkippableTheory]
    [InlineData("a.csv")]
    [InlineData("parts")]
    public void A_signal_keeps_the_finished_rows_and_says_how_to_go_on(string output)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        Save(HalfAsSlow);
        Process process = Start([.. Tool, .. RunWords(output)]);
        while (process.StandardError.ReadLine() is { } line && !line.Contains('%'))
        {
        }

        Finish(Start("sh", "-c", $"kill {process.Id}"));
        Outcome stopped = Finish(process);
        Assert.Equal(130, stopped.Code);
        Assert.Contains("run the same command again", stopped.Error);
        Assert.False(File.Exists(PathOf(output)));
        AssertRefused(
            Invoke(RunWords(output, "--set", "solver.precision=single")), "it lacks `precision = \"single\"`");
        AssertRefused(Invoke(RunWords(output, "--set", "time.end=99")), "`end = 100` where this sweep has `end = 99`");
        Assert.Matches(@"after [\d,]+ from earlier runs", Invoke(RunWords(output)).Output);
    }

    [SkippableFact]
    public void A_signal_also_stops_work_that_cannot_be_cancelled()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        Finish(Start("mkfifo", "sweep.toml"));
        Process process = Start([.. Tool, .. RunWords("a.parquet")]);

        // The pipe opens when the tool begins to read it, and never gives it anything.
        using var pipe = new FileStream(PathOf("sweep.toml"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        Finish(Start("sh", "-c", $"kill {process.Id}"));
        Assert.Equal(130, Finish(process).Code);
    }

    [Theory]
    [InlineData("a.parquet", true)]
    [InlineData("a.parquet", false)]
    [InlineData("parts", true)]
    [InlineData("parts", false)]
    public void Damage_is_found_and_done_again(string output, bool truncated)
    {
        string[] many = ["--set", "k=0.1:1:20000"];
        Run(Decay, many);
        RunTo(PathOf(output), Decay, many);
        string file = Directory.Exists(PathOf(output)) ? OutputPath.Parts(PathOf(output))[0].Path : PathOf(output);
        byte[] bytes = File.ReadAllBytes(file);
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(file, truncated ? bytes[..(bytes.Length / 2)] : bytes);

        AssertRefused(Invoke("merge", PathOf(output), "--out", PathOf("merged.csv")), "damaged");
        Assert.Contains("Speed", RunTo(PathOf(output), Decay, many).Output);
        AssertSameRows(Result, PathOf(output));
    }

    [SkippableFact]
    public void A_run_goes_on_once_there_is_room_again()
    {
        Skip.If(OperatingSystem.IsWindows(), "The size of files is limited with ulimit.");
        string[] many = ["--set", "k=0.1:1:200000"];
        Run(Decay, many);
        const string Limited = "trap '' XFSZ; ulimit -f 8000; exec \"$@\"";
        Outcome full = Finish(Start(["sh", "-c", Limited, "sh", .. Tool, .. RunWords("a.parquet", many)]));
        Assert.Equal(1, full.Code);
        Assert.Contains("Make room", full.Error);
        Assert.Contains("from earlier runs", Invoke(RunWords("a.parquet", many)).Output);
        AssertSameRows(Result, PathOf("a.parquet"));
    }

    [Theory]
    [InlineData("a.parquet", "0/1")]
    [InlineData("parts", "1/3")]
    public void Two_processes_with_the_same_rows_leave_one_result(string output, string shard)
    {
        string[] shorter = ["--set", "time.end=20"];
        Run(Slow, shorter);
        Process[] both =
        [
            Start([.. Tool, .. RunWords(output, shorter)]),
            Start([.. Tool, .. RunWords(output, ["--shard", shard, .. shorter])]),
        ];
        Assert.All(both, process => Assert.Equal(0, Finish(process).Code));
        AssertSameRows(Result, PathOf(output));
    }

    [Fact]
    public void Force_removes_only_what_is_ours()
    {
        string parts = PathOf("parts");
        RunTo(parts, Decay, "--shard", "1/2");
        string[] theirs = [Save("notes", "parts/notes.txt"), Save("more", "parts/part-1.parquet")];
        Assert.Equal(0, RunTo(parts, Decay, "--set", "k=1,2", "--force").Code);
        Assert.Equal([.. theirs.Append(OutputPath.Part(parts, 0)).Order()], Directory.GetFiles(parts).Order());

        Query($"copy (select 1 as a) to '{OutputPath.Part(parts, 7)}'");
        AssertRefused(RunTo(parts, Decay, "--force"), "not written by ParamSweep");
        Assert.Equal(4, Directory.GetFiles(parts).Length);
    }
}
