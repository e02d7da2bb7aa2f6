using System.Diagnostics;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>Where and how to run a sweep.</summary>
/// <param name="Output">A Parquet file, a CSV file or a folder of Parquet parts, told apart by the ending.</param>
internal sealed record RunOptions(string Output)
{
    public string Device { get; init; } = "auto";

    public int Threads { get; init; } = Environment.ProcessorCount;

    public Shard Shard { get; init; } = Shard.Whole;

    /// <summary>Whether to start afresh, and replace the output, whatever is there already.</summary>
    public bool Force { get; init; }

    /// <summary>Hears what is worth knowing about devices and earlier runs.</summary>
    public Action<string> Note { get; init; } = _ => { };
}

/// <summary>How far a run has come.</summary>
/// <param name="Earlier">How many of the rows that are done were left by earlier runs.</param>
internal readonly record struct RunProgress(long Done, long Total, TimeSpan Elapsed, long Earlier = 0)
{
    public double RowsPerSecond => (Done - Earlier) / Math.Max(Elapsed.TotalSeconds, 1.0 / TimeSpan.TicksPerSecond);

    public double SecondsLeft => (Total - Done) / RowsPerSecond;
}

/// <summary>What a finished run did. <paramref name="Elapsed"/> covers solving and writing, not compiling.</summary>
/// <param name="Tally">Of all the run's rows, with the <paramref name="Earlier"/> ones that it did not solve.</param>
internal sealed record RunReport(string Device, TimeSpan Elapsed, Tally Tally, long Earlier);

/// <summary>Runs the rows of a sweep that its output does not hold yet.</summary>
internal sealed class SweepRun(
    Sweep sweep, RunOptions options, IProgress<RunProgress>? progress, CancellationToken token)
{
    private readonly RowRange share = options.Shard.Of(sweep.Sampling.RowCount);

    /// <summary>Whether the rows are kept in one file until the end, as refinement must to put them in order.</summary>
    private bool IsJournalled => !OutputPath.IsFolder(options.Output) || sweep.Lattice is not null;

    /// <param name="progress">Is called from the workers' threads, one call at a time.</param>
    /// <returns>Null if these very rows were already there.</returns>
    public static RunReport? Execute(
        Sweep sweep, RunOptions options, IProgress<RunProgress>? progress, CancellationToken cancellation) =>
        new SweepRun(sweep, options, progress, cancellation).Execute();

    /// <summary>Refuses options that cannot work for this sweep.</summary>
    public static void Check(Sweep sweep, RunOptions options)
    {
        OutputPath.Check(options.Output);
        if (options.Shard.Count > 1 && sweep.Lattice is not null)
        {
            throw sweep.Lattice.Column.Fault(
                "is refined, and each level needs the whole of the last, so this sweep cannot be sharded",
                "Run it as one process, which can resume and use several devices, or remove [refine].");
        }

        if (options.Shard.Count > 1 && !OutputPath.IsFolder(options.Output))
        {
            throw new InputException(
                $"Shards cannot share the one file '{options.Output}'.",
                "Give --out a folder. `paramsweep merge` joins its parts into one file afterwards.");
        }
    }

    private RunReport? Execute()
    {
        Check(sweep, options);
        using Crew crew = Crew.Open(sweep, options.Device, options.Threads, options.Note);
        Refinement? refinement = sweep.Lattice is null ? null : new Refinement(sweep.Lattice, crew.Columns);
        using Claim claim = TakeClaim();
        using Store? store = OpenStore(
            crew.Columns, new ResultMetadata(sweep.Name, sweep.Text, crew.Description, sweep.Sampling.RowCount));
        if (store is null)
        {
            return null;
        }

        try
        {
            return Fill(crew, store, refinement);
        }
        catch (Exception fault) when (fault is OperationCanceledException or Devices.DeviceException)
        {
            store.Suspend();
            throw;
        }
    }

    private Claim TakeClaim()
    {
        try
        {
            return OutputPath.IsFolder(options.Output)
                ? PartFolder.Take(options.Output, options.Shard.Count > 1 ? share : RowRange.All, options.Note, token)
                : Claim.TakeFile(options.Output, options.Note, token);
        }
        catch (Exception fault) when (fault is UnauthorizedAccessException or ArgumentException
            or DirectoryNotFoundException or PathTooLongException)
        {
            throw OutputPath.Unwritable(options.Output, fault.Message);
        }
    }

    /// <summary>Null if there is nothing to do.</summary>
    private Store? OpenStore(IReadOnlyList<Column> columns, ResultMetadata metadata)
    {
        string path = options.Output;
        List<(string Path, RowRange Rows)> kept = OutputPath.IsFolder(path) && (options.Force || !IsJournalled)
            ? PartFolder.Prepare(
                path, options.Shard.Count > 1 ? share : RowRange.All, sweep.Text, options.Force, options.Note, token)
            : [];
        return IsJournalled
            ? Journal.Prepare(path, sweep.Text, options.Force) ? null : new Journal(path, columns, metadata)
            : new PartFolder(path, share, kept, columns, metadata) is { Missing.Count: > 0 } folder ? folder : null;
    }

    private RunReport Fill(Crew crew, Store store, Refinement? refinement)
    {
        var tally = new Tally(crew.Columns);
        Column[] recalled =
            [.. crew.Columns.Where(column => Tally.Reads(column) || column == refinement?.Column)];
        foreach (ResultBatch batch in store.Read(recalled))
        {
            token.ThrowIfCancellationRequested();
            Count(batch);
        }

        (long earlier, long total) = (tally.Rows, refinement is null ? share.Count : tally.Rows);
        if (earlier > 0)
        {
            options.Note($"Resuming: {earlier:N0} rows are already done.");
        }

        long started = Stopwatch.GetTimestamp();
        var pipeline = new Pipeline<Frame>(crew, Pack, frame =>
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
            ((Journal)store).Order = refinement.Run(rows =>
            {
                total += rows.Length;
                pipeline.Run(rows, token);
            });
        }

        store.Finish(token);
        return new RunReport(crew.Description, Stopwatch.GetElapsedTime(started), tally, earlier);

        Frame Pack(ResultBatch batch)
        {
            Count(batch);
            lock (tally)
            {
                progress?.Report(new RunProgress(tally.Rows, total, Stopwatch.GetElapsedTime(started), earlier));
            }

            return Frame.Encode(batch);
        }

        void Count(ResultBatch batch)
        {
            var own = new Tally(batch.Columns);
            own.Add(batch);
            lock (tally)
            {
                tally.Add(own);
                refinement?.See(batch);
            }
        }
    }
}
