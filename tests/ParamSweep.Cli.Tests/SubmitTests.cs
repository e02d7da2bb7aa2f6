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

    [Theory]
    [InlineData("gpu")]
    [InlineData("cuda:x")]
    [InlineData("cpu:1")]
    [InlineData("cuda,auto")]
    public void A_name_that_is_no_device_is_refused(string device) => AssertRefused(
        Invoke("submit", Save(Decay), "--tasks", "2", "--out", PathOf("parts"), "--device", device, "--dry-run"),
        $"'{device}' is not a");

    [Fact]
    public void The_devices_need_not_be_on_the_login_node() => Assert.Contains(
        "--device cuda:6,cuda:7 ",
        Invoke("submit", Save(Decay), "--tasks", "2", "--out", PathOf("parts"), "--device", "cuda:6,cuda:7",
            "--dry-run").Output);

    [SkippableTheory]
    [InlineData("--mem=1G")]
    [InlineData("--wait")]
    public void A_refusal_is_reported_as_one(string option)
    {
        Outcome outcome = SubmitToMock("echo 'sbatch: error: invalid partition' >&2; exit 1", option);
        Assert.Equal(1, outcome.Code);
        Assert.Contains("sbatch: error: invalid partition\nerror: sbatch refused the job", outcome.Error);
        Assert.DoesNotContain("logs", outcome.Error);
    }

    [SkippableFact]
    public void A_failed_task_is_no_refusal() => Assert.Contains(
        "See the logs", SubmitToMock("echo 'Submitted batch job 1'; exit 1", "--wait").Error);

    [SkippableFact]
    public void Tasks_past_the_largest_array_go_in_another()
    {
        Outcome outcome = SubmitToMock("""
            script=$(cat)
            for task in $(seq $(printf %s "$script" | sed -n 's/^#SBATCH --array=//p' | sed 's/^0$/0-0/;s/-/ /')); do
              [ "$task" -lt 2 ] || { echo 'sbatch: error: Invalid job array specification' >&2; exit 1; }
              SLURM_ARRAY_TASK_ID=$task sh -c "$script" || exit
            done
            """, "--wait");
        Assert.True(outcome.Code == 0, outcome.Error);
        Run(Decay);
        AssertSameRows(Result, PathOf("parts"));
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

    /// <summary>Submits three tasks to a script that stands for sbatch, where arrays hold two.</summary>
    private Outcome SubmitToMock(string sbatch, params string[] options)
    {
        Skip.If(OperatingSystem.IsWindows(), "The mock is a shell script.");
        Save($"#!/bin/sh\n{sbatch}\n", "sbatch");
        Save("#!/bin/sh\necho 'MaxArraySize            = 2'\n", "scontrol");
        return Finish(Start([
            "sh", "-c", "chmod +x sbatch scontrol && PATH=$PWD:$PATH exec \"$@\"", "sh", .. Tool,
            "submit", Save(Decay), "--tasks", "3", "--out", "parts", "--device", "cpu", .. options]));
    }
}
