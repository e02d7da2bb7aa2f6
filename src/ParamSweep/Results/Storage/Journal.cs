namespace ParamSweep.Results.Storage;

/// <summary>Keeps a run's rows in one unfinished file beside its output, which becomes the result at the end.</summary>
internal sealed class Journal : Store
{
    /// <summary>In the first record: which file was at the output when the run began, and may be replaced.</summary>
    private const string ReplacesKey = "paramsweep.replaces";

    private readonly string path;
    private readonly string draft;
    private readonly string? stampAtStart;
    private readonly ResultMetadata metadata;
    private readonly FramedFile file;
    private readonly ScratchFolder? scratch;
    private bool finished;

    /// <summary>
    /// Unless the output is a stream, the caller must hold its lock and have called <see cref="Prepare"/>.
    /// </summary>
    public Journal(string path, IReadOnlyList<Column> columns, ResultMetadata metadata)
    {
        this.path = path;
        scratch = OutputPath.IsStream(path) ? new ScratchFolder() : null;
        draft = scratch?.PathOf("rows") ?? OutputPath.Unfinished(path);
        stampAtStart = Stamp(path);
        if (Begun(draft) is { } earlier)
        {
            this.metadata = earlier.AlsoOn(metadata.Device);
            Columns = AsBegun(columns, FramedFile.ReadColumnNames(draft), draft);
            file = FramedFile.Resume(draft);
        }
        else
        {
            this.metadata = metadata;
            Columns = columns;
            Dictionary<string, string> pairs = metadata.ToPairs(columns);
            pairs[ReplacesKey] = stampAtStart ?? "";
            file = FramedFile.Create(draft, pairs);
        }

        Missing = new RowRange(0, metadata.RowCount).Without([new RowRange(0, file.RowCount)]);
    }

    /// <summary>Takes the result if the output is standard output; null for the console's own.</summary>
    public Stream? StandardOutput { get; init; }

    /// <summary>A Parquet file that also takes the rows of a result that is text or a stream.</summary>
    public string? Twin { get; init; }

    public override IReadOnlyList<Column> Columns { get; }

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
                // A damaged result is resumed like an unfinished one, so that its sound frames are kept.
                File.Move(FileSystem.RealPath(path), draft, overwrite: true);
                return false;
            case (Holding.Other, var other) when begun is null:
                throw OutputPath.Taken(path, other);
            case (Holding.Copy, _) when begun is null:
                throw OutputPath.Resaved(path);
            case (Holding.Other or Holding.Copy, _) when !WasThereAtStart(path, draft):
                throw SavedSince(path);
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
        if (Stamp(path) is { } stamp && stamp != stampAtStart)
        {
            throw SavedSince(path);
        }

        ResultMetadata whole = metadata with { RowCount = file.RowCount };
        if (Order is null && scratch is null && OutputPath.IsParquet(path))
        {
            file.Seal(whole.ToPairs(Columns), path);
            return;
        }

        if (Twin is not null)
        {
            ResultFile.Write(Twin, whole, ReadInOrder(), token);
        }

        ResultFile.Write(path, whole, ReadInOrder(), token, StandardOutput);
        finished = true;
    }

    public override void Dispose()
    {
        file.Dispose();
        if (finished || file.RowCount == 0)
        {
            File.Delete(draft);
        }

        scratch?.Dispose();
    }

    /// <summary>Changes whenever the file is saved; null if there is no ordinary file.</summary>
    private static string? Stamp(string path) =>
        !OutputPath.IsStream(path) && FileAt(path) is { Exists: true } saved
            ? $"{saved.Length} {saved.LastWriteTimeUtc.Ticks}"
            : null;

    private static FileInfo FileAt(string path) =>
        new(FileSystem.RealPath(Directory.Exists(path) ? OutputPath.Part(path, 0) : path));

    /// <summary>Whether the output is the one that a run was told to replace, by --force.</summary>
    private static bool WasThereAtStart(string path, string draft)
    {
        if (FramedFile.ReadPairs(draft)!.TryGetValue(ReplacesKey, out string? stamp))
        {
            return stamp == (Stamp(path) ?? "");
        }

        // An unfinished file from an earlier version has no stamp.
        return FileAt(path).LastWriteTimeUtc <= File.GetLastWriteTimeUtc(draft);
    }

    private static InputException SavedSince(string path) => new(
        $"'{path}' was saved after this run began, and would be lost.",
        "Move it away, and run the same command again without --force: finished rows are kept.");

    private IEnumerable<ResultBatch> ReadInOrder() =>
        Order is null ? Read(Columns) : Batches.Sorted(Columns, Order, rows => file.Read(Columns, rows));
}
