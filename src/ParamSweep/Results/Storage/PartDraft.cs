using System.Globalization;

namespace ParamSweep.Results.Storage;

/// <summary>A hidden part that is still being written, or was when its process died.</summary>
/// <param name="Reach">From its first row to the end of its writer's share. It can hold no other rows.</param>
internal sealed record PartDraft(string Path, RowRange Reach)
{
    private const string Prefix = ".part-";
    private const string Ending = ".draft";

    public static PartDraft For(string folder, RowRange reach) =>
        new(System.IO.Path.Combine(folder, $"{Prefix}{reach.First:D19}-{reach.End:D19}{Ending}"), reach);

    public static List<PartDraft> In(string folder)
    {
        List<PartDraft> drafts = [];
        foreach (string path in Directory.Exists(folder) ? Directory.GetFiles(folder, $"{Prefix}*{Ending}") : [])
        {
            // A draft whose name has no last row is written in one go, and is never resumed.
            if (System.IO.Path.GetFileName(path)[Prefix.Length..].Split('-', '.') is [var first, var end, ..]
                && long.TryParse(first, CultureInfo.InvariantCulture, out long from))
            {
                bool hasEnd = long.TryParse(end, CultureInfo.InvariantCulture, out long to);
                drafts.Add(new PartDraft(path, new RowRange(from, hasEnd ? to : from + 1)));
            }
        }

        return drafts;
    }

    /// <summary>
    /// Makes parts of the drafts that reach into a locked share. Their writers are dead, or they would hold the lock.
    /// </summary>
    public static void Recover(string folder, RowRange share, string sweepText, bool force, CancellationToken token)
    {
        foreach ((int index, PartDraft draft) in In(folder).Index())
        {
            bool isDead = draft.Reach.Overlaps(share);

            // One draft of another shard is enough to show whose folder this is.
            bool isChecked = isDead || force || index == 0;
            if (isChecked && draft.DifferenceFrom(sweepText) is { } difference)
            {
                if (!force)
                {
                    // A part can say how its sweep differs, which a draft cannot.
                    throw OutputPath.Taken(folder, ResultFile.Holds(folder, sweepText).Difference ?? difference);
                }

                File.Delete(draft.Path);
            }
            else if (isDead)
            {
                // After a change in the count of shards, several may come to the same draft.
                string stem = System.IO.Path.Combine(FileSystem.RealPath(folder), ".drafts");
                using var outputLock = OutputLock.Take(stem, draft.Reach, _ => { }, token);
                draft.Seal(folder, sweepText);
            }
        }
    }

    /// <summary>The metadata that it was begun with; null if it is gone, or was cut off at its start.</summary>
    public Dictionary<string, string>? Pairs()
    {
        try
        {
            return FramedFile.ReadPairs(Path);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    public string? DifferenceFrom(string sweepText) =>
        Pairs() is { } pairs ? ResultMetadata.FromPairs(pairs, Path).DifferenceFrom(sweepText) : null;

    private void Seal(string folder, string sweepText)
    {
        string part = OutputPath.Part(folder, Reach.First);
        bool isResumable = this == For(folder, Reach);
        if (isResumable && !File.Exists(part) && Pairs() is { } pairs)
        {
            using var file = FramedFile.Resume(Path);
            if (file.RowCount > 0)
            {
                file.Seal(ResultMetadata.WithSweep(pairs, sweepText), part);
            }
        }

        File.Delete(Path);
    }
}
