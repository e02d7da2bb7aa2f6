using System.Diagnostics;
using System.Runtime.ExceptionServices;
using ParamSweep.Results;

namespace ParamSweep.Runs;

/// <summary>
/// Workers each take some rows, solve them and encode them. The worker that completes the next rows in order appends
/// them, and any that were waiting behind them, while the others go on solving.
/// </summary>
internal sealed class Pipeline(
    SweepSolver solver, ResultWriter writer, long rows, int threads, IProgress<RunProgress>? progress)
{
    /// <summary>Full batches that each worker may be ahead of the file. It bounds memory behind a slow batch.</summary>
    private const int BatchesAhead = 3;

    private readonly BatchSizes sizes =
        new(rows, solver.Columns.Count, threads, solver.SmallestBatch, solver.LargestBatch);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly object gate = new();
    private readonly Dictionary<long, Finished> waitingByFirstRow = [];
    private readonly Tally tally = new(solver.Columns);
    private long taken;
    private long solved;
    private long appended;
    private ExceptionDispatchInfo? fault;

    /// <summary>Appends every row to the writer. The first fault stops all workers and is thrown from here.</summary>
    public Tally Run(CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var others = new List<Thread>();
        for (int i = 1; i < sizes.Workers; i++)
        {
            others.Add(new Thread(() => Work(stop)) { IsBackground = true, Name = $"Sweep worker {i}" });
            others[^1].Start();
        }

        Work(stop);
        others.ForEach(thread => thread.Join());
        fault?.Throw();
        return tally;
    }

    private void Work(CancellationTokenSource stop)
    {
        try
        {
            SolveUntilDone(stop.Token);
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

    private void SolveUntilDone(CancellationToken cancellation)
    {
        using var worker = solver.NewWorker();
        var batch = new ResultBatch(solver.Columns, sizes.Capacity);
        var own = new Tally(solver.Columns);
        var took = TimeSpan.Zero;
        while (Take(batch, took))
        {
            var started = clock.Elapsed;
            worker.Solve(batch, cancellation);
            cancellation.ThrowIfCancellationRequested();
            own.Add(batch);
            var finished = new Finished(writer.Encode(batch), batch.Count);
            took = clock.Elapsed - started;
            Deliver(batch.Rows[0], finished);
        }

        lock (gate)
        {
            tally.Add(own);
        }
    }

    /// <summary>Refills a worker's batch with the next rows' numbers, if any are left.</summary>
    private bool Take(ResultBatch batch, TimeSpan lastTime)
    {
        long first;
        lock (gate)
        {
            while (fault is null && taken < rows
                && taken - appended >= (long)BatchesAhead * sizes.Workers * sizes.Capacity)
            {
                Monitor.Wait(gate);
            }

            if (fault is not null || taken == rows)
            {
                return false;
            }

            first = taken;
            batch.Count = sizes.Next(rows - taken, batch.Count, lastTime, clock.Elapsed);
            taken += batch.Count;
        }

        var numbers = batch.Rows.AsSpan(0, batch.Count);
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = first + i;
        }

        return true;
    }

    private void Deliver(long firstRow, Finished finished)
    {
        Finished? next;
        lock (gate)
        {
            solved += finished.Count;
            progress?.Report(new RunProgress(solved, rows, clock.Elapsed));
            waitingByFirstRow.Add(firstRow, finished);
            waitingByFirstRow.Remove(appended, out next);
        }

        // Until `appended` moves on, no other worker finds a batch that is next, so only one appends at a time.
        while (next is not null)
        {
            writer.Append(next.Batch);
            lock (gate)
            {
                appended += next.Count;
                waitingByFirstRow.Remove(appended, out next);
                Monitor.PulseAll(gate);
            }
        }
    }

    private sealed record Finished(EncodedBatch Batch, int Count);
}
