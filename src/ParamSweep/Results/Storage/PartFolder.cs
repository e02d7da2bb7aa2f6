using System.Diagnostics;

namespace ParamSweep.Results.Storage;

/// <summary>Keeps a share of a run's rows as parts in a folder, which other processes may be filling too.</summary>
internal sealed class PartFolder : Store
{
    /// <summary>The first part of a run is sealed after this long, so there is soon something to see.</summary>
    private const double FirstPartSeconds = 2;

    /// <summary>Each later part is sealed when the run is this many times as old. A day makes nine parts.</summary>
    private const double PartGrowth = 4;

    private const long PartBytes = 256 << 20;

    private readonly string folder;
    private readonly RowRange share;
    private readonly List<(string Path, RowRange Rows)> kept;
    private readonly Dictionary<string, string> pairs;
    private readonly Stopwatch age = Stopwatch.StartNew();
    private double sealedAt;
    private Task committing = Task.CompletedTask;
    private FramedFile? open;
    private RowRange openRows;

    public PartFolder(
        string folder, RowRange share, List<(string Path, RowRange Rows)> kept, IReadOnlyList<Column> columns,
        ResultMetadata metadata)
    {
        this.folder = folder;
        this.share = share;
        this.kept = kept;
        Missing = share.Without(kept.Select(part => part.Rows));
        Columns = Missing.Count == 0 ? columns : AsBegun(columns, StoredColumnNames(folder), folder);
        pairs = metadata.ToPairs(Columns);
    }

    public override IReadOnlyList<Column> Columns { get; }

    public override IReadOnlyList<RowRange> Missing { get; }

    private string DraftPath => PartDraft.For(folder, openRows with { End = share.End }).Path;

    /// <summary>Whether to seal the open part. This only makes rows visible, since a draft survives a kill.</summary>
    /// <param name="sealedAt">How many seconds into the run the last part was sealed.</param>
    public static bool IsDue(long bytes, double seconds, double sealedAt) =>
        bytes >= PartBytes || seconds >= Math.Max(FirstPartSeconds, PartGrowth * sealedAt);

    /// <summary>
    /// Refuses a folder that holds anything else, and removes from a locked share what must be done again.
    /// </summary>
    /// <returns>The sound parts that hold rows of the share.</returns>
    public static List<(string Path, RowRange Rows)> Prepare(
        string folder, RowRange share, string sweepText, bool force, Action<string> note, CancellationToken token)
    {
        PartDraft.Recover(folder, share, sweepText, force, token);
        List<(string Path, long First)> parts = OutputPath.Parts(folder);
        int lastBeforeShare = parts.FindLastIndex(part => part.First < share.First);
        if (!force && parts.Count == 0)
        {
            RefuseOtherFiles(folder);
        }

        List<(string Path, RowRange Rows)> kept = [];
        List<string> unwanted = [];
        foreach ((int index, (string path, long first)) in parts.Index())
        {
            // Other shards check their own parts. The first part is enough to show whose folder this is, and the last
            // one before the share may reach into it.
            bool beginsInShare = first >= share.First && first < share.End;
            if (!(force || index == 0 || index == lastBeforeShare || beginsInShare))
            {
                continue;
            }

            token.ThrowIfCancellationRequested();
            using ParquetPart? part = ParquetPart.TryOpen(path);
            var rows = new RowRange(first, first + Math.Max(1, part?.RowCount ?? 1));
            bool isInShare = rows.Overlaps(share);
            bool isSound = part is not null && (!isInShare || !part.HasRecords || part.IsIntact());
            if (isInShare && !force && part is null && File.Exists(path) && !FramedFile.MayBeOurs(path))
            {
                throw OutputPath.Taken(path, null);
            }

            bool isForeign = isSound && !IsOwn(path, part!, sweepText, force);
            if (isForeign || (force && (isInShare || !isSound)))
            {
                unwanted.Add(path);
                continue;
            }

            if (!isInShare)
            {
                continue;
            }

            bool repeatsRows = kept.Count > 0 && kept[^1].Rows.End > first;
            if (isSound && part!.Rows == rows && !repeatsRows)
            {
                kept.Add((path, rows));
            }
            else if (part is { HasRecords: false })
            {
                throw OutputPath.Resaved(path);
            }
            else
            {
                note($"'{path}' is damaged or repeats other rows, and is done again.");
                unwanted.Add(path);
            }
        }

        unwanted.ForEach(File.Delete);
        return kept;
    }

    /// <summary>The rows that a folder lacks, changing nothing. Refuses a folder that holds anything else.</summary>
    public static IReadOnlyList<RowRange> Survey(string folder, string sweepText, long rowCount)
    {
        List<(string Path, long First)> parts = OutputPath.Parts(folder);
        if (parts.Count == 0 && Directory.Exists(folder))
        {
            RefuseOtherFiles(folder);
        }

        if (PartDraft.In(folder).FirstOrDefault()?.DifferenceFrom(sweepText) is { } difference)
        {
            throw OutputPath.Taken(folder, difference);
        }

        List<RowRange> sound = [];
        foreach ((string path, long first) in parts)
        {
            using ParquetPart? part = ParquetPart.TryOpen(path);
            if (part is not null && (!part.HasRecords || part.IsIntact()) && IsOwn(path, part, sweepText, force: false))
            {
                // A refined sweep is one part, whose count of rows was not known when it began.
                bool isWholeResult = part.RowCount == ResultMetadata.FromPairs(part.Pairs, path).RowCount;
                sound.Add(new RowRange(first, isWholeResult ? rowCount : first + part.RowCount));
            }
        }

        return new RowRange(0, rowCount).Without(sound);
    }

    public override IEnumerable<ResultBatch> Read(IReadOnlyList<Column> wanted) =>
        kept.SelectMany(part => Batches.Within(ResultReader.ReadPart(part.Path, wanted, share), share));

    public override void Append(Frame frame)
    {
        RowRange rows = frame.Part.Rows;
        if (open is not null && rows.First != openRows.End)
        {
            Commit();
        }

        openRows = new RowRange(open is null ? rows.First : openRows.First, rows.End);
        open ??= FramedFile.Create(DraftPath, ResultMetadata.WithoutSweep(pairs));
        open.Append(frame);
        if (IsDue(open.Length, age.Elapsed.TotalSeconds, sealedAt))
        {
            Commit();
        }
    }

    public override void Suspend()
    {
        Commit();
        committing.GetAwaiter().GetResult();
    }

    public override void Finish(CancellationToken token) => Suspend();

    public override void Dispose()
    {
        Task.WaitAny(committing);
        open?.Dispose();
    }

    private static List<string>? StoredColumnNames(string folder)
    {
        using ParquetPart? part = OutputPath.Parts(folder) is [var first, ..] ? ParquetPart.TryOpen(first.Path) : null;
        return part?.IsCopy == false ? [.. part.Columns.Select(column => column.Name)] : null;
    }

    /// <summary>Refuses a folder with visible files that are not parts.</summary>
    private static void RefuseOtherFiles(string folder)
    {
        // Another shard's first part may appear at any moment, so the parts are listed after everything else.
        string[] entries = Directory.GetFileSystemEntries(folder);
        IEnumerable<string> visible = entries.Where(entry => Path.GetFileName(entry)[0] is not ('.' or '_'));
        IEnumerable<string> parts = OutputPath.Parts(folder).Select(part => part.Path);
        if (visible.Except(parts).Any())
        {
            throw OutputPath.Taken(folder, null);
        }
    }

    /// <summary>Whether a part is this sweep's, unchanged. Any other is refused, unless it may be replaced.</summary>
    private static bool IsOwn(string path, ParquetPart part, string sweepText, bool force)
    {
        Dictionary<string, string> stored = part.Pairs;
        if (!ResultMetadata.IsOurs(stored))
        {
            throw new InputException(
                $"'{path}' is named like a part, but was not written by ParamSweep or has been saved again.",
                "Move it, or give another --out.");
        }

        try
        {
            if (ResultMetadata.FromPairs(stored, path).DifferenceFrom(sweepText) is { } difference)
            {
                throw OutputPath.Taken(path, difference);
            }

            if (part.IsCopy || !(part.HasRecords || part.IsIntact()))
            {
                throw OutputPath.Resaved(path);
            }

            return true;
        }
        catch (InputException) when (force)
        {
            return false;
        }
    }

    /// <summary>Seals the open part on another thread, since waiting for the disk would idle a worker.</summary>
    private void Commit()
    {
        committing.GetAwaiter().GetResult();
        if (open is not { } file)
        {
            return;
        }

        string path = OutputPath.Part(folder, openRows.First);
        open = null;
        sealedAt = age.Elapsed.TotalSeconds;
        committing = Task.Run(() =>
        {
            using (file)
            {
                file.Seal(pairs, path);
            }
        });
    }
}
