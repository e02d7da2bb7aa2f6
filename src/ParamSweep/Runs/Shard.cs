using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>Divides a sweep's rows into equal shares of consecutive rows.</summary>
internal static class Shard
{
    public static RowRange Of(Sweep sweep, RunOptions options)
    {
        (long index, long count) = options.Shard;
        if (index < 0 || index >= count)
        {
            throw new InputException($"There is no shard {index} of {count}.", "Shards count from 0 to N - 1.");
        }

        if (count > 1 && sweep.Lattice is not null)
        {
            throw sweep.Lattice.Fault(
                "is refined, and each level needs the whole of the last, so this sweep cannot be sharded",
                "Run it as one process, which can resume and use several devices, or remove [refine].");
        }

        // The products below can overflow a long.
        Int128 rows = sweep.Sampling.RowCount;
        return new RowRange((long)(rows * index / count), (long)(rows * (index + 1) / count));
    }
}
