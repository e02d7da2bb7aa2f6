using ParamSweep.Devices;

namespace ParamSweep.Cli.Cluster;

/// <summary>The cores and GPUs that Slurm gave this process, if it runs in a job.</summary>
/// <param name="environment">Gives a variable's value, or null.</param>
internal sealed class Allocation(Func<string, string?> environment)
{
    public static Allocation Current { get; } = new(Environment.GetEnvironmentVariable);

    /// <summary>The count of threads to use, or null outside a job.</summary>
    /// <param name="visible">The cores that the process can run on: on some clusters, all of the node's.</param>
    public int? Threads(int visible)
    {
        // A lone process has all that its job has on the node, which with --exclusive is more than it asked for.
        bool isAlone = (Count("OMPI_COMM_WORLD_SIZE") ?? Count("SLURM_STEP_NUM_TASKS") ?? 1) == 1;
        int? onNode = isAlone ? Count("SLURM_CPUS_ON_NODE") : null;
        return (onNode ?? Count("SLURM_CPUS_PER_TASK")) is { } given ? Math.Min(given, visible) : null;
    }

    /// <summary>The value of <c>--device</c>, where auto, cuda or opencl stands for all of a job's GPUs.</summary>
    /// <param name="list">Lists the devices. Slurm has the drivers hide those of other jobs.</param>
    public string Devices(string asked, Func<IReadOnlyList<DeviceListing>> list)
    {
        int given = Count("SLURM_GPUS_ON_NODE") ?? 0;
        if (given < 2 || asked is not ("auto" or "cuda" or "opencl"))
        {
            return asked;
        }

        // One card may be listed under both CUDA and OpenCL, so only one family is taken.
        IGrouping<string, string>? family = list().Where(device => device.IsGpu && device.HasDouble)
            .Select(device => device.Name)
            .GroupBy(name => name.Split(':')[0])
            .FirstOrDefault(names => asked == "auto" || names.Key == asked);
        return family?.Count() > 1 ? string.Join(',', family.Take(given)) : asked;
    }

    private int? Count(string variable) =>
        int.TryParse(environment(variable), out int count) && count > 0 ? count : null;
}
