using System.Collections.Concurrent;
using System.Diagnostics;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>Runs a sweep for a caller who takes its batches, and only as fast as they are taken.</summary>
internal static class LiveRun
{
    /// <param name="copy">Makes of a batch something that outlives it.</param>
    public static IEnumerable<T> Batches<T>(
        Sweep sweep, RunOptions options, Func<ResultBatch, T> copy, IProgress<RunProgress>? progress,
        CancellationToken token)
    {
        RowRange share = Shard.Of(sweep, options);
        using var pool = WorkerPool.Open(sweep, options.Device, options.Threads, options.Note);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);
        using var ready = new BlockingCollection<(T Batch, int Count)>(boundedCapacity: 1);
        Refinement? refinement = sweep.Lattice is null ? null : new Refinement(sweep.Lattice, pool.Columns);
        var pipeline = new Pipeline<(T, int)>(pool, batch =>
        {
            refinement?.See(batch);
            return (copy(batch), batch.Count);
        }, batch => ready.Add(batch, stop.Token));
        (long done, long began) = (0, Stopwatch.GetTimestamp());
        Task solving = Task.Run(() =>
        {
            try
            {
                refinement?.Run(rows => pipeline.Run(rows, stop.Token));
                pipeline.Run(refinement is null ? share : default, stop.Token);
            }
            finally
            {
                ready.CompleteAdding();
            }
        }, CancellationToken.None);
        try
        {
            foreach ((T batch, int count) in ready.GetConsumingEnumerable(token))
            {
                progress?.Report(new RunProgress(
                    done += count, refinement?.Planned ?? share.Count, Stopwatch.GetElapsedTime(began)));
                yield return batch;
            }

            solving.GetAwaiter().GetResult();
        }
        finally
        {
            stop.Cancel();
            Task.WaitAny([solving], CancellationToken.None);
        }
    }
}
