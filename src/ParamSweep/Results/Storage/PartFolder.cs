using System.Diagnostics;

namespace ParamSweep.Results.Storage;

/// <summary>Keeps a share of a run's rows as parts in a folder, which other processes may be filling too.</summary>
internal sealed class PartFolder(
    string folder, RowRange share, List<(string Path, RowRange Rows)> kept, IReadOnlyList<Column> columns,
    ResultMetadata metadata) : Store
{
    /// <summary>A part is committed once it holds this much work, or this many bytes.</summary>
    private const double PartSeconds = 2;

    private const long PartBytes = 256 << 20;
    private const string DraftEnding = ".draft";

    private readonly Dictionary<string, string> pairs = metadata.ToPairs(columns);
    private readonly Stopwatch sinceCommit = Stopwatch.StartNew();
    private Task committing = Task.CompletedTask;
    private FramedFile? open;
    private RowRange openRows;

    public override IReadOnlyList<RowRange> Missing { get; } = share.Without(kept.Select(part => part.Rows));

    private string OpenPath => OutputPath.Part(folder, openRows.First);

    public static Claim Take(string folder, RowRange share, Action<string> note, CancellationToken token) =>
        Claim.Take(Path.Combine(Directory.CreateDirectory(folder).FullName, ".rows"), share, note, token);

    /// <summary>
    /// Refuses a folder that holds anything else, and removes from a claimed share what must be done again.
    /// </summary>
    /// <returns>The sound parts that hold rows of the share.</returns>
    public static List<(string Path, RowRange Rows)> Prepare(
        string folder, RowRange share, string sweepText, bool force, Action<string> note, CancellationToken token)
    {
        List<(string Path, long First)> parts = OutputPath.Parts(folder);
        int before = parts.FindLastIndex(part => part.First < share.First);
        if (!force && parts.Count == 0)
        {
            RefuseStrangers(folder);
        }

        // Other shards see to their own parts. One of those is enough to show whose folder this is.
        List<(string Path, RowRange Rows)> kept = [];
        List<string> unwanted = [];
        foreach ((string path, long first) in parts.Where((part, i) =>
            force || i == 0 || i == before || share.Overlaps(new RowRange(part.First, part.First + 1))))
        {
            token.ThrowIfCancellationRequested();
            using ParquetPart? part = ParquetPart.TryOpen(path);
            var rows = new RowRange(first, first + (part?.RowCount ?? 1));
            bool mine = rows.Overlaps(share);
            bool sound = part is not null && (!mine || part.IsIntact());
            if ((sound && !IsOwn(path, part!.Pairs, sweepText, force)) || (force && (mine || !sound)))
            {
                unwanted.Add(path);
            }
            else if (mine && sound && part!.Rows == rows && (kept.Count == 0 || kept[^1].Rows.End <= first))
            {
                kept.Add((path, rows));
            }
            else if (mine)
            {
                note($"'{path}' is damaged or repeats other rows, and is done again.");
                unwanted.Add(path);
            }
        }

        unwanted.ForEach(File.Delete);
        foreach (string draft in Directory.GetFiles(folder, $".part-*{DraftEnding}"))
        {
            if (long.TryParse(Path.GetFileName(draft).Split('-', '.')[2], out long first)
                && share.Overlaps(new RowRange(first, first + 1)))
            {
                File.Delete(draft);
            }
        }

        return kept;
    }

    /// <summary>The rows that a folder lacks, changing nothing. Refuses a folder that holds anything else.</summary>
    public static IReadOnlyList<RowRange> Survey(string folder, string sweepText, long rowCount)
    {
        List<(string Path, long First)> parts = OutputPath.Parts(folder);
        if (parts.Count == 0 && Directory.Exists(folder))
        {
            RefuseStrangers(folder);
        }

        List<RowRange> sound = [];
        foreach ((string path, long first) in parts)
        {
            using ParquetPart? part = ParquetPart.TryOpen(path);
            if (part?.IsIntact() == true && IsOwn(path, part.Pairs, sweepText, force: false))
            {
                long whole = ResultMetadata.FromPairs(part.Pairs, path).RowCount;
                sound.Add(new RowRange(first, part.RowCount == whole ? rowCount : first + part.RowCount));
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
        open ??= FramedFile.Create(OutputPath.Hidden(OpenPath, DraftEnding), pairs);
        open.Append(frame);
        if (open.Length >= PartBytes || sinceCommit.Elapsed.TotalSeconds >= PartSeconds)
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
        if (open is not null)
        {
            open.Dispose();
            File.Delete(OutputPath.Hidden(OpenPath, DraftEnding));
        }
    }

    /// <summary>Another shard's first part may appear at any moment, so parts are not strangers.</summary>
    private static void RefuseStrangers(string folder)
    {
        if (Directory.EnumerateFileSystemEntries(folder).Where(entry => Path.GetFileName(entry)[0] is not ('.' or '_'))
            .ToList().Except(OutputPath.Parts(folder).Select(part => part.Path)).Any())
        {
            throw OutputPath.Taken(folder, null);
        }
    }

    private static bool IsOwn(string path, Dictionary<string, string> stored, string sweepText, bool force)
    {
        if (!ResultMetadata.IsOurs(stored))
        {
            throw new InputException(
                $"'{path}' is named like a part, but was not written by ParamSweep.",
                "Move it, or give another --out.");
        }

        try
        {
            return ResultMetadata.FromPairs(stored, path).DifferenceFrom(sweepText) is { } difference
                ? throw OutputPath.Taken(path, difference)
                : true;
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

        string path = OpenPath;
        open = null;
        sinceCommit.Restart();
        committing = Task.Run(() =>
        {
            try
            {
                file.Seal(pairs, path);
            }
            finally
            {
                file.Dispose();
                File.Delete(OutputPath.Hidden(path, DraftEnding));
            }
        });
    }
}
