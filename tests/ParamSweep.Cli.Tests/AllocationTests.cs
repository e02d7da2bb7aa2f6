using ParamSweep.Cli.Cluster;
using ParamSweep.Devices;

namespace ParamSweep.Cli.Tests;

public class AllocationTests
{
    [Theory]
    [InlineData("", null)]
    [InlineData("SLURM_CPUS_ON_NODE=1", 1)]
    [InlineData("SLURM_CPUS_PER_TASK=4", 4)]
    [InlineData("SLURM_CPUS_PER_TASK=4 SLURM_CPUS_ON_NODE=32", 32)]
    [InlineData("SLURM_CPUS_PER_TASK=4 SLURM_CPUS_ON_NODE=32 SLURM_STEP_NUM_TASKS=8", 4)]
    [InlineData("SLURM_CPUS_ON_NODE=128", 64)]
    public void A_task_uses_the_cores_that_it_was_given(string variables, int? threads) =>
        Assert.Equal(threads, With(variables).Threads(64));

    [Theory]
    [InlineData("", "auto", "auto")]
    [InlineData("SLURM_GPUS_ON_NODE=1", "auto", "auto")]
    [InlineData("SLURM_GPUS_ON_NODE=2", "auto", "cuda:0,cuda:1")]
    [InlineData("SLURM_GPUS_ON_NODE=3", "cuda", "cuda:0,cuda:1,cuda:2")]
    [InlineData("SLURM_GPUS_ON_NODE=2", "opencl", "opencl:0,opencl:1")]
    [InlineData("SLURM_GPUS_ON_NODE=2", "cuda:1", "cuda:1")]
    [InlineData("SLURM_GPUS_ON_NODE=2", "cpu", "cpu")]
    public void A_task_uses_all_the_GPUs_that_it_was_given(string variables, string asked, string used)
    {
        DeviceListing[] devices = [.. "cuda:0 cuda:1 cuda:2 opencl:0 opencl:1 cpu".Split(' ')
            .Select(name => new DeviceListing(name, "", HasDouble: true, IsGpu: name != "cpu"))];
        Assert.Equal(used, With(variables).Devices(asked, () => devices));
    }

    private static Allocation With(string variables) => new(variables.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(each => each.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]).GetValueOrDefault);
}
