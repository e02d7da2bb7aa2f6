using System.Diagnostics;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>Runs the rows of a sweep that its output does not hold yet.</summary>
internal sealed class SweepRun(
    Sweep sweep, string output, RunOptions options, IProgress<RunProgress>? progress, CancellationToken token)
{
    private readonly RowRange share = Shard.Of(sweep, options);

    /// <summary>Takes the rows if the output is standard output; null for the console's own.</summary>
    public Stream? StandardOutput { get; init; }

    /// <summary>A Parquet file that also takes the rows of a result that is text or a stream.</summary>
    public string? Twin { get; init; }

    /// <summary>The rows of a folder that this run claims.</summary>
    private RowRange Claimed => options.Shard.Count > 1 ? share : RowRange.All;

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
        using WorkerPool pool = WorkerPool.Open(sweep, options.Device, options.Threads, options.Note);
        Refinement? refinement = sweep.Lattice is null ? null : new Refinement(sweep.Lattice, pool.Columns);
        using OutputLock? outputLock = TakeLock();
        using Store? store = OpenStore(
            pool.Columns, new ResultMetadata(sweep.Name, sweep.Text, pool.Description, sweep.Sampling.RowCount));
        if (store is null)
        {
            return null;
        }

        try
        {
            return Fill(pool, store, refinement);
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
            return OutputLock.TakeShare(output, Claimed, options.Note, token);
        }

        return OutputPath.IsStream(output) ? null : OutputLock.TakeFile(output, options.Note, token);
    }

    /// <summary>Null if there is nothing to do. Refined rows wait in a journal, to be put in order.</summary>
    private Store? OpenStore(IReadOnlyList<Column> columns, ResultMetadata metadata)
    {
        bool isRefined = sweep.Lattice is not null;
        if (OutputPath.IsStream(output))
        {
            bool isDirect = !isRefined && Twin is null && OutputPath.IsText(output);
            return isDirect ? new StreamedRows(output, StandardOutput, columns, share) : NewJournal();
        }

        if (OutputPath.IsFolder(output) && !isRefined)
        {
            var kept = PartFolder.Prepare(output, Claimed, sweep.Text, options.Force, options.Note, token);
            return new PartFolder(output, share, kept, columns, metadata) is { Missing.Count: > 0 } parts
                ? parts
                : null;
        }

        if (OutputPath.IsFolder(output) && options.Force)
        {
            PartFolder.Prepare(output, Claimed, sweep.Text, force: true, options.Note, token);
        }
        else if (OutputPath.IsFolder(output))
        {
            PartDraft.Recover(output, Claimed, sweep.Text, force: false, token);
        }

        return Journal.Prepare(output, sweep.Text, options.Force) ? null : NewJournal();

        Journal NewJournal() => new(output, columns, metadata) { StandardOutput = StandardOutput, Twin = Twin };
    }

    private RunReport Fill(WorkerPool pool, Store store, Refinement? refinement)
    {
        var tally = new Tally(pool.Columns);
        Column[] recalled =
            [.. store.Columns.Where(column => Tally.Reads(column) || column == refinement?.Column)];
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
        var pipeline = new Pipeline<Frame>(pool, Pack, frame =>
        {
            using (frame)
            {
                store.Append(frame);
            }
        });
        if (refinement is null)
        {
            store.Missing.ToList().ForEach(rows => pipeline.Run(rows, token));
        }
        else
        {
            ((Journal)store).Order = refinement.Run(rows => pipeline.Run(rows, token));
        }

        store.Finish(token);
        return new RunReport(pool.Description, Stopwatch.GetElapsedTime(started), tally, earlier);

        Frame Pack(ResultBatch batch)
        {
            Count(batch);
            lock (tally)
            {
                progress?.Report(new RunProgress(
                    tally.Rows, refinement?.Planned ?? share.Count, Stopwatch.GetElapsedTime(started), earlier));
            }

            return Frame.Encode(batch.Only(store.Columns));
        }

        void Count(ResultBatch batch)
        {
            var own = new Tally(batch.Columns);
            own.Add(batch);
            lock (tally)
            {
                tally.Add(own);
            }

            refinement?.See(batch);
        }
    }
}
