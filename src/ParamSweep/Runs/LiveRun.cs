using System.Collections.Concurrent;
using System.Diagnostics;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>Runs a sweep for a caller who takes its batches, and only as fast as they are taken.</summary>
internal sealed class LiveRun(
    Sweep sweep, RunOptions options, RowSelectorFactory newSelector, IProgress<RunProgress>? progress,
    CancellationToken token)
{
    /// <param name="copy">Copies what the caller needs from a batch, since the workers reuse it.</param>
    public IEnumerable<T> Batches<T>(Func<ResultBatch, T> copy)
    {
        RowRange share = Shard.Of(sweep, options);
        using var pool = WorkerPool.Open(sweep, options.Device, options.Threads, options.Note, token);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);
        using var ready = new BlockingCollection<(T Batch, int Count)>(boundedCapacity: 1);
        IRowSelector? selector = newSelector(sweep, pool.Columns);
        var pipeline = new Pipeline<(T, int)>(pool, Pack, batch => ready.Add(batch, stop.Token));
        long done = 0;
        long started = Stopwatch.GetTimestamp();
        Task solving = Task.Run(SolveAll, CancellationToken.None);
        try
        {
            foreach ((T batch, int count) in ready.GetConsumingEnumerable(token))
            {
                done += count;
                long total = selector?.Planned ?? share.Count;
                progress?.Report(new RunProgress(done, total, Stopwatch.GetElapsedTime(started)));
                yield return batch;
            }

            solving.GetAwaiter().GetResult();
        }
        finally
        {
            // The caller may have left early. WaitAny waits for the workers without throwing their cancellation.
            stop.Cancel();
            Task.WaitAny([solving], CancellationToken.None);
        }

        (T, int) Pack(ResultBatch batch)
        {
            selector?.Observe(batch);
            return (copy(batch), batch.Count);
        }

        void SolveAll()
        {
            try
            {
                if (selector is null)
                {
                    pipeline.Run(share, stop.Token);
                    return;
                }

                foreach (long[] rows in selector.Rounds())
                {
                    pipeline.Run(rows, stop.Token);
                }
            }
            finally
            {
                ready.CompleteAdding();
            }
        }
    }
}
