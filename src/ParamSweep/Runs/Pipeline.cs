using System.Diagnostics;
using System.Runtime.ExceptionServices;
using ParamSweep.Results;

namespace ParamSweep.Runs;

/// <summary>
/// Workers each take some rows from one queue, solve them and pack them. The worker that completes the next rows in
/// order delivers them, and any that were waiting behind them, while the others go on solving.
/// </summary>
/// <param name="pack">Makes of a batch something that outlives it. Workers call it at once.</param>
/// <param name="deliver">Takes what was packed, one at a time and in order.</param>
internal sealed class Pipeline<T>(WorkerPool pool, Func<ResultBatch, T> pack, Action<T> deliver)
{
    /// <summary>Full batches that each worker may be ahead of delivery. It bounds memory behind a slow batch.</summary>
    private const int BatchesAhead = 2;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly object gate = new();
    private readonly Dictionary<long, (T Packed, long End)> waiting = [];
    private readonly Stack<RowRange> handedBack = [];
    private IReadOnlyList<WorkerPool.Worker> workers = [];
    private Func<long, long> rowAt = row => row;
    private RowRange untaken;
    private long delivered;
    private int solving;
    private ExceptionDispatchInfo? fault;

    public void Run(RowRange rows, CancellationToken cancellation) => Run(rows, row => row, cancellation);

    /// <param name="rows">Must ascend.</param>
    public void Run(long[] rows, CancellationToken cancellation) =>
        Run(new RowRange(0, rows.Length), position => rows[position], cancellation);

    /// <summary>The first fault stops all workers and is thrown from here.</summary>
    private void Run(RowRange positions, Func<long, long> rowAt, CancellationToken cancellation)
    {
        this.rowAt = rowAt;
        workers = pool.Workers;
        untaken = positions;
        delivered = positions.First;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        List<Thread> others = [.. workers.Skip(1).Select(worker => StartThread(worker, stop))];
        Work(workers[0], stop);
        others.ForEach(thread => thread.Join());
        fault?.Throw();
    }

    private Thread StartThread(WorkerPool.Worker worker, CancellationTokenSource stop)
    {
        var thread = new Thread(() => Work(worker, stop)) { IsBackground = true, Name = "Sweep" };
        thread.Start();
        return thread;
    }

    private void Work(WorkerPool.Worker worker, CancellationTokenSource stop)
    {
        try
        {
            while (Take(worker) is { } positions)
            {
                Solve(worker, positions, stop.Token);
            }
        }
        catch (Exception exception)
        {
            lock (gate)
            {
                fault ??= ExceptionDispatchInfo.Capture(exception);
                Monitor.PulseAll(gate);
            }

            stop.Cancel();
        }
    }

    private void Solve(WorkerPool.Worker worker, RowRange positions, CancellationToken token)
    {
        try
        {
            TimeSpan started = clock.Elapsed;
            T packed = pack(worker.Solve(positions, rowAt, token));
            worker.Sizes.Took((int)positions.Count, clock.Elapsed - started);
            Deliver(positions, packed);
        }
        catch (DeviceException failure)
        {
            lock (gate)
            {
                if (!pool.Lose(worker, failure))
                {
                    throw;
                }

                handedBack.Push(positions);
                solving--;
                Monitor.PulseAll(gate);
            }
        }
    }

    /// <summary>The next rows for a worker; null when there will be none.</summary>
    private RowRange? Take(WorkerPool.Worker worker)
    {
        lock (gate)
        {
            while (fault is null && pool.Works(worker) && MustWait())
            {
                Monitor.Wait(gate);
            }

            if (fault is not null || !pool.Works(worker) || handedBack.Count + untaken.Count == 0)
            {
                return null;
            }

            solving++;
            if (!handedBack.TryPop(out RowRange returned))
            {
                return TakeFirst(ref untaken, worker);
            }

            RowRange taken = TakeFirst(ref returned, worker);
            if (returned.Count > 0)
            {
                handedBack.Push(returned);
            }

            return taken;
        }
    }

    private bool MustWait()
    {
        if (handedBack.Count > 0)
        {
            return false;
        }

        // A worker stays until the others are done, since their devices may yet hand rows back.
        if (untaken.Count == 0)
        {
            return solving > 0;
        }

        return untaken.First - delivered >= BatchesAhead * workers.Sum(worker => (long)worker.Capacity);
    }

    private RowRange TakeFirst(ref RowRange source, WorkerPool.Worker worker)
    {
        int count = worker.Sizes.Next(source.Count, workers.Count, clock.Elapsed);
        RowRange taken = source with { End = source.First + count };
        source = source with { First = taken.End };
        return taken;
    }

    private void Deliver(RowRange positions, T packed)
    {
        bool isNext;
        (T Packed, long End) next;
        lock (gate)
        {
            waiting.Add(positions.First, (packed, positions.End));
            isNext = waiting.Remove(delivered, out next);
            solving--;
            Monitor.PulseAll(gate);
        }

        // Until `delivered` moves on, no other worker finds a batch that is next, so only one delivers at a time.
        while (isNext)
        {
            deliver(next.Packed);
            lock (gate)
            {
                delivered = next.End;
                isNext = waiting.Remove(delivered, out next);
                Monitor.PulseAll(gate);
            }
        }
    }
}
