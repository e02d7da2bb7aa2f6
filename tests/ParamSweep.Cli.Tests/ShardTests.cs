using ParamSweep.Cli.Cluster;

namespace ParamSweep.Cli.Tests;

public class ShardTests : CommandTest
{
    private static readonly string[] Many = ["--set", "k=0.1:1:1001"];

    private string Parts => PathOf("parts");

    [Fact]
    public void Shards_in_any_order_and_of_any_count_make_one_run()
    {
        Run(Decay, Many);
        Array.ForEach(["4/5", "1/5"], shard => RunTo(Parts, Decay, ["--shard", shard, .. Many]));
        Assert.Matches(
            @"401 of 1,001: INCOMPLETE\s+Missing +rows 0 to 199\s+rows 400 to 799", Invoke("show", Parts).Output);
        AssertRefused(Invoke("merge", Parts, "--out", PathOf("a.parquet")), "600 of 1,001 rows are missing");

        Assert.Matches("Rows +133 in .* after 201", RunTo(Parts, Decay, ["--shard", "2/3", .. Many]).Output);
        Array.ForEach(["0/3", "1/3"], shard => RunTo(Parts, Decay, ["--shard", shard, .. Many]));
        Assert.Contains("already", RunTo(Parts, Decay, Many).Output);
        Assert.Equal(0, Invoke("merge", Parts, "--out", PathOf("a.parquet")).Code);
        AssertSameRows(Result, Parts);
        AssertSameRows(Result, PathOf("a.parquet"));
    }

    [Fact]
    public void A_shard_near_the_end_of_a_trillion_rows_has_their_parameters()
    {
        Assert.Equal(0, RunTo(
            Parts, Decay, "--set", "k=1e-6:1:1000000", "--set", "x=1:1000000:1000000", "--shard",
            "999999998/1000000000").Code);
        Assert.Equal(1000L, Query($"""
            select count(*) from '{Parts}/*.parquet' where "row" between 999999998000 and 999999998999
            and k = 1 and x_initial = "row" % 1000000 + 1 and abs(x_final / x_initial - exp(-1)) < 1e-9
            """));
    }

    [Theory]
    [InlineData("SLURM_ARRAY_TASK_ID=7 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=9 SLURM_ARRAY_TASK_STEP=2", 3, 5)]
    [InlineData("SLURM_JOB_ID=5 SLURM_STEP_ID=0 SLURM_PROCID=2 SLURM_NTASKS=4", 2, 4)]
    [InlineData("SLURM_JOB_ID=5 SLURM_PROCID=0 SLURM_NTASKS=4", 0, 1)]
    [InlineData("SLURM_ARRAY_TASK_ID=1 SLURM_ARRAY_TASK_COUNT=3 SLURM_STEP_ID=0 SLURM_PROCID=1 SLURM_NTASKS=2", 3, 6)]
    [InlineData("OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=8 SLURM_PROCID=0 SLURM_NTASKS=2", 3, 8)]
    [InlineData("JOB_COMPLETION_INDEX=2 JOB_COMPLETIONS=3", 2, 3)]
    public void Auto_reads_the_launcher(string variables, int index, int count) => Assert.Equal(
        ((long)index, (long)count),
        Launcher.ShardOf("auto",
            variables.Split(' ').Select(v => v.Split('=')).ToDictionary(v => v[0], v => v[1]).GetValueOrDefault));

    [Fact]
    public void What_cannot_be_sharded_says_so()
    {
        AssertRefused(Run(Decay, "--shard", "0/2"), "Give --out a folder");
        AssertRefused(RunTo(Parts, Decay, "--shard", "2/2"), "no shard 2 of 2");
        AssertRefused(
            RunTo(Parts, $"{Decay}\n[refine]\ncolumn = 'extinct'\nlevels = 1", "--shard", "0/2"), "cannot be sharded");
        Assert.Single(Directory.GetFileSystemEntries(Folder));
    }

    [Fact]
    public void A_dry_run_estimates_and_writes_nothing()
    {
        Assert.Matches(
            @"Rows +1,000,000,000\s+Columns +\d+: row, k, regime.*\s+Device +cpu.*"
                + @"\s+Time +about .*\s+Size +about \d+\.\d GB",
            Run(Decay, "--set", "k=0.1:1:1000000000", "--dry-run").Output);
        Assert.Single(Directory.GetFileSystemEntries(Folder));
    }
}
