using System.Diagnostics;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>Runs the rows of a sweep that its output does not hold yet.</summary>
internal sealed class SweepRun(
    Sweep sweep, string output, RunOptions options, RowSelectorFactory newSelector, IProgress<RunProgress>? progress,
    CancellationToken token)
{
    private readonly RowRange share = Shard.Of(sweep, options);

    /// <summary>The rows of a folder that no other run may write while this one works.</summary>
    private RowRange LockedRows => options.Shard.Count > 1 ? share : RowRange.All;

    /// <summary>Refuses options that cannot work for this sweep.</summary>
    public static void Check(Sweep sweep, string output, RunOptions options)
    {
        OutputPath.Check(output);
        OutputPath.Spare(sweep, output);
        _ = Shard.Of(sweep, options);
        if (options.Shard.Count > 1 && !OutputPath.IsFolder(output))
        {
            throw new InputException(
                $"Shards cannot share the one file '{output}'.",
                "Give --out a folder. `paramsweep merge` joins its parts into one file afterwards.");
        }
    }

    /// <returns>Null if these very rows were already there.</returns>
    public RunReport? Execute()
    {
        Check(sweep, output, options);
        using WorkerPool pool = WorkerPool.Open(sweep, options.Device, options.Threads, options.Note, token);
        IRowSelector? selector = newSelector(sweep, pool.Columns);
        using OutputLock? outputLock = TakeLock();
        var metadata = new ResultMetadata(sweep.Name, sweep.Text, pool.Description, sweep.Sampling.RowCount)
        {
            PlotText = sweep.PlotText,
        };
        using Store? store = OpenStore(pool.Columns, metadata, comesInOrder: selector is null);
        if (store is null)
        {
            return null;
        }

        try
        {
            return SolveMissingRows(pool, store, selector);
        }
        catch (Exception fault) when (fault is OperationCanceledException or DeviceException)
        {
            store.Suspend();
            throw;
        }
    }

    private OutputLock? TakeLock()
    {
        if (OutputPath.IsFolder(output))
        {
            return OutputLock.TakeShare(output, LockedRows, options.Note, token);
        }

        return OutputPath.IsStream(output) ? null : OutputLock.TakeFile(output, options.Note, token);
    }

    /// <summary>Null if there is nothing to do. Rows that come out of order wait in a journal to be sorted.</summary>
    private Store? OpenStore(IReadOnlyList<Column> columns, ResultMetadata metadata, bool comesInOrder)
    {
        if (OutputPath.IsStream(output))
        {
            bool isDirect = comesInOrder && options.ParquetCopy is null && OutputPath.IsText(output);
            return isDirect ? new StreamedRows(output, options.StandardOutput, columns, share) : NewJournal();
        }

        if (OutputPath.IsFolder(output) && comesInOrder)
        {
            var kept = PartFolder.Prepare(output, LockedRows, sweep.Text, options.Force, options.Note, token);
            var parts = new PartFolder(output, share, kept, columns, metadata);
            return parts.Missing.Count > 0 ? parts : null;
        }

        if (OutputPath.IsFolder(output) && options.Force)
        {
            PartFolder.Prepare(output, LockedRows, sweep.Text, force: true, options.Note, token);
        }
        else if (OutputPath.IsFolder(output))
        {
            PartDraft.Recover(output, LockedRows, sweep.Text, force: false, token);
        }

        bool isComplete = Journal.Prepare(output, sweep.Text, options.Force);
        return isComplete ? null : NewJournal();

        Journal NewJournal() =>
            new(output, columns, metadata) { StandardOutput = options.StandardOutput, Twin = options.ParquetCopy };
    }

    private RunReport SolveMissingRows(WorkerPool pool, Store store, IRowSelector? selector)
    {
        var tally = new Tally(pool.Columns);
        Column[] recalled =
            [.. store.Columns.Where(column => Tally.Reads(column) || selector?.Reads.Contains(column) == true)];
        foreach (ResultBatch batch in store.Read(recalled))
        {
            token.ThrowIfCancellationRequested();
            Count(batch);
        }

        long earlier = tally.Rows;
        if (earlier > 0)
        {
            options.Note($"Resuming: {earlier:N0} rows are already done.");
        }

        long started = Stopwatch.GetTimestamp();
        var pipeline = new Pipeline<Frame>(pool, Pack, Append);
        if (selector is null)
        {
            foreach (RowRange rows in store.Missing.ToList())
            {
                pipeline.Run(rows, token);
            }
        }
        else
        {
            foreach (long[] rows in selector.Rounds())
            {
                pipeline.Run(rows, token);
            }

            ((Journal)store).Order = selector.ObservedRows();
        }

        store.Finish(token);
        return new RunReport(pool.Description, Stopwatch.GetElapsedTime(started), tally, earlier);

        Frame Pack(ResultBatch batch)
        {
            Count(batch);
            lock (tally)
            {
                progress?.Report(new RunProgress(
                    tally.Rows, selector?.Planned ?? share.Count, Stopwatch.GetElapsedTime(started), earlier));
            }

            return Frame.Encode(batch.Only(store.Columns));
        }

        void Append(Frame frame)
        {
            using (frame)
            {
                store.Append(frame);
            }
        }

        void Count(ResultBatch batch)
        {
            // Each batch is counted outside the lock, so that the workers do not wait for one another.
            var own = new Tally(batch.Columns);
            own.Add(batch);
            lock (tally)
            {
                tally.Add(own);
            }

            selector?.Observe(batch);
        }
    }
}
