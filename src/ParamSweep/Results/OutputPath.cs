namespace ParamSweep.Results;

/// <summary>What a path's ending means, and the names of the files that belong to a result.</summary>
internal static class OutputPath
{
    private const string PartPrefix = "part-";
    private const string ParquetEnding = ".parquet";

    public static bool IsCsv(string path) => path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);

    public static bool IsFolder(string path) =>
        !IsCsv(path) && !path.EndsWith(ParquetEnding, StringComparison.OrdinalIgnoreCase);

    public static string Part(string folder, long firstRow) =>
        Path.Combine(folder, $"{PartPrefix}{firstRow:D19}{ParquetEnding}");

    /// <summary>A folder's parts and their first rows, in row order.</summary>
    public static List<(string Path, long First)> Parts(string folder) =>
    [
        .. from file in Directory.Exists(folder) ? Directory.GetFiles(folder, $"{PartPrefix}*{ParquetEnding}") : []
           let digits = Path.GetFileName(file)[PartPrefix.Length..^ParquetEnding.Length]
           let first = digits.Length == 19 && digits.All(char.IsAsciiDigit) && long.TryParse(digits, out long n)
               ? n
               : -1
           where first >= 0
           orderby first
           select (file, first),
    ];

    /// <summary>Where a result's finished rows wait until all are there.</summary>
    public static string Unfinished(string path) => Full(path) + ".unfinished";

    /// <summary>A name beside the path that readers of a folder pass over.</summary>
    public static string Hidden(string path, string ending) =>
        Path.Combine(Path.GetDirectoryName(Full(path)) ?? "", $".{Path.GetFileName(Full(path))}{ending}");

    public static void Check(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || (IsFolder(path) ? File.Exists(path) : Directory.Exists(path)))
        {
            throw new InputException(
                $"'{path}' cannot take a result.", "Give --out a .parquet file, a .csv file or a folder.");
        }

        if (!IsFolder(path) && !Directory.Exists(Path.GetDirectoryName(Full(path))))
        {
            throw Unwritable(path, "its folder does not exist.");
        }
    }

    /// <summary>Refuses an output that would take the place of one of the sweep's own tables.</summary>
    public static void Spare(Sweeps.Sweep sweep, string? path)
    {
        if (File.Exists(path) && sweep.TableFiles.Where(File.Exists).Any(table => Final(table) == Final(path)))
        {
            throw new InputException($"The sweep reads '{path}', which this would replace.", "Give another --out.");
        }

        static string Final(string file) => File.ResolveLinkTarget(file, true)?.FullName ?? Full(file);
    }

    public static InputException Unwritable(string path, string cause) =>
        new($"Cannot write '{path}': {cause}", "Give --out a path in a folder that you can write to.");

    /// <param name="difference">How the stored sweep differs; null if the path holds no readable result.</param>
    public static InputException Taken(string path, string? difference) => new(
        difference is null
            ? $"'{path}' is already there, and does not say that it is this sweep's result."
            : $"'{path}' holds rows of another sweep: {difference}.",
        "Give another --out, or add --force to replace it.");

    private static string Full(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
}
