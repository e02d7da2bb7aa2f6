namespace ParamSweep.Results;

/// <summary>What a path's ending means, and whether a result may be written there.</summary>
internal static class OutputPath
{
    public static bool IsCsv(string path) => path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);

    public static bool IsFolder(string path) =>
        !IsCsv(path) && !path.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase);

    public static string PartName(long firstRow) => $"part-{firstRow:D19}.parquet";

    /// <summary>A folder's parts, in row order.</summary>
    public static string[] Parts(string folder) => [.. Directory.GetFiles(folder, "part-*.parquet")
        .Where(file => IsPart(Path.GetFileName(file))).Order(StringComparer.Ordinal)];

    private static bool IsPart(string name) =>
        name.Length == PartName(0).Length && name["part-".Length..^".parquet".Length].All(char.IsAsciiDigit);

    /// <summary>Whether this sweep's result is already at the path. Refuses a path that holds anything else.</summary>
    public static bool Check(string path, string sweepText, bool force)
    {
        if (string.IsNullOrWhiteSpace(path) || (IsFolder(path) ? File.Exists(path) : Directory.Exists(path)))
        {
            throw new InputException(
                $"'{path}' cannot take a result.", "Give --out a .parquet file, a .csv file or a folder.");
        }

        if (force || !(File.Exists(path)
            || (Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path).Any())))
        {
            return false;
        }

        string cause = $"'{path}' holds the result of another sweep.";
        try
        {
            using ResultReader reader = ResultReader.Open(path);
            if (reader.Metadata.SweepText == sweepText)
            {
                return true;
            }
        }
        catch (InputException)
        {
            cause = $"'{path}' is already there, and does not say that it is this sweep's whole result.";
        }

        throw new InputException(cause, "Give another --out, or add --force to replace it.");
    }
}
