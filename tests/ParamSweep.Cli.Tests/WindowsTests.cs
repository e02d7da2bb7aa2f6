using System.Diagnostics;

namespace ParamSweep.Cli.Tests;

/// <summary>The Windows build, under Wine, must give the very rows that this process gives.</summary>
public class WindowsTests(WinePrefix wine) : ArchiveTest, IClassFixture<WinePrefix>
{
    [SkippableFact]
    public void It_sweeps_and_plots()
    {
        string[] tool = Install();
        string[] smaller = ["--set", "alpha=0.5:2:20", "--set", "gamma=0.5:2:20"];
        File.Copy(InRepository("sweeps/extinction-map.toml"), PathOf("snöhare.toml"));
        RunTo(Result, File.ReadAllText(PathOf("snöhare.toml")), smaller);
        Directory.CreateDirectory(PathOf("my maps"));
        Succeed([.. tool, "run", "snöhare.toml", "--out", @"my maps\a.parquet", "--plot", .. smaller]);
        AssertSameRows(Result, PathOf("my maps/a.parquet"));
        AssertIsPicture("my maps/a.png");
    }

    [SkippableFact]
    public void A_killed_run_resumes()
    {
        string[] command = [.. Install(), "run", "sweep.toml", "--threads", "1", "--out", "a.parquet"];
        Run(ResumeTests.Slow);
        using (Process process = Start(command))
        {
            while (process.StandardError.ReadLine() is { } line && !line.Contains('%'))
            {
            }

            process.Kill();
            process.WaitForExit();
        }

        Assert.False(File.Exists(PathOf("a.parquet")));
        Assert.Matches(@"after [\d,]+ from earlier runs", Succeed(command));
        AssertSameRows(Result, PathOf("a.parquet"));
        Assert.Equal(["a.parquet"], Directory.GetFiles(Folder, "*a.parquet*").Select(Path.GetFileName));
    }

    [SkippableFact]
    public void Two_shards_fill_one_folder_at_once()
    {
        string[] tool = Install();
        Run(ResumeTests.Slow);
        string[] command = [.. tool, "run", "sweep.toml", "--threads", "1", "--out", "parts", "--shard"];
        Process[] shards = [Start([.. command, "0/2"]), Start([.. command, "1/2"])];
        Assert.All(Array.ConvertAll(shards, Finish), outcome => Assert.True(outcome.Code == 0, outcome.Error));
        AssertSameRows(Result, PathOf("parts"));

        Succeed([.. tool, "merge", "parts", "--out", "a.parquet"]);
        AssertSameRows(Result, PathOf("a.parquet"));
    }

    private string[] Install()
    {
        Skip.If(Installed("wine") is null, "The Windows build is run under Debian's wine and wine64.");
        return wine.Command(Unpack("win-x64"));
    }
}
