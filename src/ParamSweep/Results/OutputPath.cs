namespace ParamSweep.Results;

/// <summary>What a path's ending means, and the names of the files that belong to a result.</summary>
internal static class OutputPath
{
    private const string PartPrefix = "part-";
    private const string ParquetEnding = ".parquet";

    /// <summary>A part's first row is padded to the digits of the largest, so that names sort in row order.</summary>
    private const int RowDigits = 19;

    /// <summary>Any ending this short, such as .txt or .xlsx, is taken for a file's.</summary>
    private const int ShortEnding = 4;

    private static readonly string[] LongEndings =
    [
        "7z", "arrow", "arrows", "bzip2", "duckdb", "excel", "feather", "geojson", "ipynb", "jsonl", "ndjson", "netcdf",
        "numbers", "pickle", "rdata", "sas7bdat", "snappy", "sqlite", "sqlite3",
    ];

    /// <summary>Whether the path is standard output, a pipe or a device, which is never replaced.</summary>
    public static bool IsStream(string path)
    {
        if (path == "-")
        {
            return true;
        }

        return IsPath(path)
            && (FileSystem.Descriptor(FileSystem.RealPath(path)) is not null || FileSystem.IsSpecial(path));
    }

    public static bool IsStandardOutput(string path) =>
        path == "-" || (IsPath(path) && FileSystem.Descriptor(FileSystem.RealPath(path)) == 1);

    public static bool IsParquet(string path) => EndsIn(path, ParquetEnding, ".pq") && !Directory.Exists(path);

    /// <summary>Whether the path takes CSV or TSV. A stream does, unless its ending asks for something else.</summary>
    public static bool IsText(string path) => !Directory.Exists(path)
        && (EndsIn(path, ".csv", ".tsv", ".csv.gz", ".tsv.gz") || (!HasFileEnding(path) && IsStream(path)));

    public static bool IsColumns(string path) => EndsIn(path, ".cols") && !Directory.Exists(path);

    public static bool IsTabbed(string path) => EndsIn(path, ".tsv", ".tsv.gz");

    public static bool IsCompressed(string path) => EndsIn(path, ".gz");

    /// <summary>A folder that exists is one, whatever its name.</summary>
    public static bool IsFolder(string path) => !IsStream(path) && (Directory.Exists(path) || !HasFileEnding(path));

    /// <summary>Whether a name ends like a file's. <c>run-0.5</c>, <c>map.v2</c> and <c>a.txt/</c> do not.</summary>
    public static bool HasFileEnding(string path)
    {
        string ending = Path.GetExtension(path).TrimStart('.').ToLowerInvariant();
        bool isVersion = ending is ['v', >= '0' and <= '9', ..];
        bool isShort = ending is [>= 'a' and <= 'z', ..] && ending.Length <= ShortEnding
            && ending.All(char.IsAsciiLetterOrDigit);
        return (isShort && !isVersion) || LongEndings.Contains(ending) || EndsIn(path, ParquetEnding);
    }

    /// <summary>The picture that goes with a result: beside it, or for a stream under the sweep's name.</summary>
    public static string Picture(string? result, string sweepName)
    {
        if (result is null || IsStream(result))
        {
            return $"{sweepName}.png";
        }

        string full = Full(result);
        if (Directory.Exists(full))
        {
            return $"{full}.png";
        }

        return Path.ChangeExtension(IsCompressed(full) ? Path.ChangeExtension(full, null) : full, "png");
    }

    public static string Part(string folder, long firstRow) =>
        Path.Combine(folder, $"{PartPrefix}{firstRow:D19}{ParquetEnding}");

    /// <summary>A folder's parts and their first rows, in row order.</summary>
    public static List<(string Path, long First)> Parts(string folder)
    {
        if (!Directory.Exists(folder))
        {
            return [];
        }

        List<(string Path, long First)> parts = [];
        foreach (string file in Directory.GetFiles(folder, $"{PartPrefix}*{ParquetEnding}"))
        {
            string digits = Path.GetFileName(file)[PartPrefix.Length..^ParquetEnding.Length];
            if (digits.Length == RowDigits && digits.All(char.IsAsciiDigit) && long.TryParse(digits, out long first))
            {
                parts.Add((file, first));
            }
        }

        return [.. parts.OrderBy(part => part.First)];
    }

    /// <summary>Where a result's finished rows wait until all are there.</summary>
    public static string Unfinished(string path)
    {
        // New runs write beside the file that a link leads to, but a run that began beside the link goes on there.
        string besideLink = $"{Full(path)}.unfinished";
        return File.Exists(besideLink) ? besideLink : $"{FileSystem.RealPath(path)}.unfinished";
    }

    /// <summary>A name beside the file that the path leads to. Its leading dot makes readers ignore it.</summary>
    public static string Hidden(string path, string ending)
    {
        string real = FileSystem.RealPath(path);
        return Path.Combine(Path.GetDirectoryName(real) ?? "", $".{Path.GetFileName(real)}{ending}");
    }

    public static void Check(string path)
    {
        if (!IsPath(path) || (IsFolder(path) && File.Exists(FileSystem.RealPath(path))))
        {
            throw new InputException(
                $"'{path}' cannot take a result.", "Give --out a .parquet file, a .csv file or a folder.");
        }

        if (IsFolder(path))
        {
            return;
        }

        if (!IsParquet(path) && !IsText(path))
        {
            throw new InputException(
                $"'{path}' ends in {Path.GetExtension(path)}, and results are not written in that format.",
                $"Give --out a .parquet, .csv, .tsv, .csv.gz or .tsv.gz file, or for a folder '{path}/'.");
        }

        CheckFolderOf(path);
    }

    public static void CheckFolderOf(string file)
    {
        if (!IsStream(file) && !Directory.Exists(Path.GetDirectoryName(FileSystem.RealPath(file))))
        {
            throw Unwritable(file, "its folder does not exist.");
        }
    }

    /// <summary>Refuses an output that would take the place of one of the sweep's own tables.</summary>
    public static void Spare(Sweeps.Sweep sweep, string? path)
    {
        if (File.Exists(path) && sweep.TableFiles.Select(FileSystem.RealPath).Contains(FileSystem.RealPath(path)))
        {
            throw new InputException($"The sweep reads '{path}', which this would replace.", "Give another --out.");
        }
    }

    public static InputException Unwritable(string path, string cause) =>
        new($"Cannot write '{path}': {cause}", "Give --out a path in a folder that you can write to.");

    /// <param name="difference">How the stored sweep differs; null if the path holds no readable result.</param>
    public static InputException Taken(string path, string? difference) => new(
        difference is null
            ? $"'{path}' is already there, and does not say that it is this sweep's result."
            : $"'{path}' holds rows of another sweep: {difference}.",
        "Give another --out, or add --force to replace it.");

    public static InputException Resaved(string path) => new(
        $"'{path}' is a result that was saved again by another tool, and may hold your changes.",
        "Give another --out, or add --force to replace it.");

    private static bool IsPath(string path) => !string.IsNullOrWhiteSpace(path) && !path.Contains('\0');

    private static bool EndsIn(string path, params string[] endings) =>
        endings.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    private static string Full(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
}
