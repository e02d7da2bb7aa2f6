namespace ParamSweep.Results.Storage;

/// <summary>Finds the Parquet files that make up a result, and tells which can be trusted.</summary>
internal static class StoredParts
{
    /// <summary>Stands for the first row of a file that another tool has named.</summary>
    public const long UnknownRow = -1;

    /// <summary>The files and their first rows.</summary>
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
        if (others.Length == 0)
        {
            throw new InputException(
                $"There is no result at '{path}'.", "Give a file or folder that `paramsweep run` wrote.");
        }

        return [.. others.Order(StringComparer.Ordinal).Select(file => (file, UnknownRow))];
    }

    /// <summary>The metadata of the first part that has kept it.</summary>
    public static Dictionary<string, string>? AnyPairs(List<(string Path, long First)> files)
    {
        foreach ((string file, _) in files.Where(file => file.First != UnknownRow))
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

        if (FramedFile.ReadPairs(file) is not { } firstRecord)
        {
            return true;
        }

        // The footer has not been checked, so its sweep is compared with the first record, which has.
        var begun = ResultMetadata.FromPairs(firstRecord, file);
        return begun.IsOf(ResultMetadata.FromPairs(part.Pairs, file).SweepText);
    }
}
