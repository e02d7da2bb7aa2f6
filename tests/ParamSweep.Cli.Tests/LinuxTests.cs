namespace ParamSweep.Cli.Tests;

public class LinuxTests : ArchiveTest
{
    /// <summary>Starts a command with nothing on its path, and a new home.</summary>
    private string[] Bare => ["env", "-i", $"HOME={Folder}", $"PATH={Folder}"];

    [SkippableFact]
    public void The_executable_alone_sweeps_and_plots()
    {
        File.Move(Unpack("linux-x64"), PathOf("paramsweep"));
        Run(Decay);
        Succeed([.. Bare, "paramsweep", "run", "sweep.toml", "--out", "a.parquet", "--plot"]);
        AssertSameRows(Result, PathOf("a.parquet"));
        AssertIsPicture("a.png");
    }

    [SkippableTheory]
    [InlineData("run lotka-volterra --set alpha=1,2 --plot")]
    [InlineData("equilibria lotka-volterra")]
    public void It_needs_no_OpenSSL(string command)
    {
        string executable = Unpack("linux-x64");
        Outcome outcome = Finish(Start([.. Bare, "LD_DEBUG=files", executable, .. command.Split(' ')]));
        Assert.Equal(0, outcome.Code);
        Assert.Contains("libc.so", outcome.Error);
        Assert.DoesNotContain("libssl", outcome.Error);
    }

    [SkippableFact]
    public void The_tasks_that_it_submits_run_it()
    {
        string executable = Unpack("linux-x64");
        Run(Decay);
        string script = Succeed(
            [.. Bare, executable, "submit", "sweep.toml", "--tasks", "2", "--out", "parts", "--dry-run"]);
        Assert.Contains($"exec {executable} run ", script);
        Save(script, "job.sh");
        Succeed([.. Bare, "SLURM_ARRAY_TASK_ID=0", "/bin/sh", "job.sh"]);
        Succeed([.. Bare, "SLURM_ARRAY_TASK_ID=1", "/bin/sh", "job.sh"]);
        AssertSameRows(Result, PathOf("parts"));
    }

    [SkippableFact]
    public void The_archive_has_a_checksum_and_credits_what_it_bundles()
    {
        string folder = Path.GetDirectoryName(Unpack("linux-x64"))!;
        Assert.Contains("linux-x64.tar.gz: OK", Succeed("env", "-C", Archives, "sha256sum", "--check", "SHA256SUMS"));
        Assert.Equal(["NOTICES.txt", "paramsweep"], Directory.GetFiles(folder).Select(Path.GetFileName).Order());

        string notices = File.ReadAllText(Path.Combine(folder, "NOTICES.txt"));
        string[] expected =
        [
            "Microsoft.NETCore.App.Runtime.linux-x64", "ILGPU", "Parquet.Net", "ScottPlot", "SkiaSharp", "Tomlyn",
            "SIL Open Font License", "The terms of BSD-2-Clause", "Permission is hereby granted",
        ];
        Assert.All(expected, words => Assert.Contains(words, notices));
    }
}
