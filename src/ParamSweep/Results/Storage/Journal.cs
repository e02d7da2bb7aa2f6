namespace ParamSweep.Results.Storage;

/// <summary>Keeps a run's rows in one unfinished file beside its output, which becomes the result at the end.</summary>
internal sealed class Journal : Store
{
    private readonly string path;
    private readonly IReadOnlyList<Column> columns;
    private readonly ResultMetadata metadata;
    private readonly FramedFile file;
    private bool finished;

    /// <summary>The caller holds the output's claim, and has asked <see cref="Prepare"/>.</summary>
    public Journal(string path, IReadOnlyList<Column> columns, ResultMetadata metadata)
    {
        string draft = OutputPath.Unfinished(path);
        ResultMetadata? earlier = Begun(draft);
        (this.path, this.columns, this.metadata) = (path, columns, earlier?.AlsoOn(metadata.Device) ?? metadata);
        file = earlier is null ? FramedFile.Create(draft, metadata.ToPairs(columns)) : FramedFile.Resume(draft);
        Missing = new RowRange(0, metadata.RowCount).Without([new RowRange(0, file.RowCount)]);
    }

    public override IReadOnlyList<RowRange> Missing { get; }

    /// <summary>Every row's number, in order, if they were not appended in order.</summary>
    public long[]? Order { get; set; }

    /// <summary>Refuses an output that holds anything else, and readies whatever earlier runs have left.</summary>
    /// <returns>Whether the sweep's whole result is already there.</returns>
    public static bool Prepare(string path, string sweepText, bool force)
    {
        string draft = OutputPath.Unfinished(path);
        if (File.Exists(draft) && !FramedFile.MayBeOurs(draft))
        {
            throw new InputException(
                $"'{draft}' is in the way, and is not ParamSweep's.", "Move it, or give another --out.");
        }

        if (force)
        {
            File.Delete(draft);
            return false;
        }

        ResultMetadata? begun = Begun(draft);
        if (begun?.DifferenceFrom(sweepText) is { } difference)
        {
            throw OutputPath.Taken(draft, difference);
        }

        switch (ResultFile.Holds(path, sweepText))
        {
            case (Holding.Whole, _):
                File.Delete(draft);
                return true;
            case (Holding.Damaged, _) when begun is null && File.Exists(path):
                File.Move(path, draft, overwrite: true);
                return false;

            // A run that was begun may replace what it finds: it began with --force, or has written that itself.
            case (Holding.Other, var other) when begun is null:
                throw OutputPath.Taken(path, other);
            default:
                return false;
        }
    }

    /// <summary>
    /// What an unfinished file says of itself; null if there is none, or it was cut off at its start.
    /// </summary>
    public static ResultMetadata? Begun(string draft) => File.Exists(draft) && FramedFile.ReadPairs(draft) is { } pairs
        ? ResultMetadata.FromPairs(pairs, draft)
        : null;

    public override IEnumerable<ResultBatch> Read(IReadOnlyList<Column> wanted) => file.Read(wanted, RowRange.All);

    public override void Append(Frame frame) => file.Append(frame);

    public override void Finish(CancellationToken token)
    {
        ResultMetadata whole = metadata with { RowCount = file.RowCount };
        if (Order is null && !OutputPath.IsCsv(path))
        {
            file.Seal(whole.ToPairs(columns), path);
            return;
        }

        ResultFile.Write(
            path, whole, Order is null
                ? Read(columns)
                : Batches.Sorted(columns, Order, rows => file.Read(columns, rows)),
            token);
        finished = true;
    }

    public override void Dispose()
    {
        file.Dispose();
        if (finished || file.RowCount == 0)
        {
            File.Delete(OutputPath.Unfinished(path));
        }
    }
}
