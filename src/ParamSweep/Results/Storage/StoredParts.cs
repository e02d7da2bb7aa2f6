namespace ParamSweep.Results.Storage;

/// <summary>Finds the Parquet files that make up a result, and tells which can be trusted.</summary>
internal static class StoredParts
{
    /// <summary>The files and their first rows, which are -1 where another tool has named a folder's files.</summary>
    public static List<(string Path, long First)> Find(string path)
    {
        if (File.Exists(path))
        {
            return [(path, 0)];
        }

        if (OutputPath.Parts(path) is [_, ..] parts)
        {
            return parts;
        }

        if (!string.IsNullOrWhiteSpace(path)
            && (File.Exists(OutputPath.Unfinished(path)) || PartDraft.In(path).Count > 0))
        {
            throw new InputException(
                $"The run to '{path}' has not finished.", "Run the same command again: it goes on.");
        }

        string[] others = Directory.Exists(path) ? Directory.GetFiles(path, "*.parquet") : [];
        return others.Length > 0
            ? [.. others.Order(StringComparer.Ordinal).Select(file => (file, -1L))]
            : throw new InputException(
                $"There is no result at '{path}'.", "Give a file or folder that `paramsweep run` wrote.");
    }

    /// <summary>The metadata of the first part that has kept it.</summary>
    public static Dictionary<string, string>? AnyPairs(List<(string Path, long First)> files)
    {
        foreach ((string file, _) in files.Where(file => file.First >= 0))
        {
            using ParquetPart? part = ParquetPart.TryOpen(file);
            if (part is not null && ResultMetadata.IsOurs(part.Pairs))
            {
                return part.Pairs;
            }
        }

        return null;
    }

    public static bool IsSound(string file, ParquetPart part, bool verify)
    {
        if (verify)
        {
            return (!part.HasRecords && part.IsCopy) || part.IsIntact();
        }

        // The footer's sweep must be the one that the file opens with, under a checksum.
        return FramedFile.ReadPairs(file) is not { } first
            || ResultMetadata.FromPairs(first, file).IsOf(ResultMetadata.FromPairs(part.Pairs, file).SweepText);
    }
}
