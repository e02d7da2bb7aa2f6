namespace ParamSweep.Cli.Tests;

public class SubmitTests : CommandTest
{
    private const string AwkwardName = "it's $(a) `b` 50% \"c\"";

    [Fact]
    public void The_script_has_only_the_missing_tasks()
    {
        RunTo(PathOf("parts"), Decay, "--shard", "2/5");
        string script = Invoke("submit", Save(Decay), "--tasks", "5", "--out", PathOf("parts"), "--partition", "a b",
            "--dry-run", "--", "--qos=low").Output;
        Assert.Contains("#SBATCH --array=0-1,3-4\n", script);
        Assert.Contains("--shard \"$SLURM_ARRAY_TASK_ID/5\"", script);
        Assert.Contains("'--partition=a b' --qos=low", script);
    }

    [SkippableFact]
    public void A_cancelled_task_is_done_by_submitting_again()
    {
        Skip.If(
            Installed("slurmctld") is null || !Environment.IsPrivilegedProcess,
            "A private Slurm needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.");
        Run(ResumeTests.Slow);
        File.Copy(PathOf("sweep.toml"), PathOf($"{AwkwardName}.toml"));
        const string Session = """
            name=$1; shift
            "$@" submit "$name.toml" --tasks 3 --out "$name" --device cpu --time 5 || exit
            scancel 1_1
            while [ -n "$(squeue --noheader)" ]; do sleep 0.2; done
            "$@" show "$name" | grep INCOMPLETE || exit
            "$@" submit "$name.toml" --tasks 3 --out "$name" --dry-run | grep array=
            "$@" submit "$name.toml" --tasks 3 --out "$name" --device cpu --wait
            """;
        Outcome outcome = Finish(Start(
            [InRepository("tests/ParamSweep.Cli.Tests/with-slurm"), "sh", "-c", Session, "sh", AwkwardName, .. Tool]));
        Assert.True(outcome.Code == 0, outcome.Output + outcome.Error);
        Assert.Contains("--array=1\n", outcome.Output);
        AssertSameRows(Result, PathOf(AwkwardName));
    }
}
