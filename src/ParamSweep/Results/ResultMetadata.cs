using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace ParamSweep.Results;

/// <summary>What a result says of itself, in the Parquet key-value metadata.</summary>
/// <param name="RowCount">The rows of the whole sweep, of which a part holds only some.</param>
internal sealed record ResultMetadata(string SweepName, string SweepText, string Device, long RowCount)
{
    private const string FormatVersion = "1";
    private const string FormatKey = "paramsweep.format";
    private const string SweepKey = "paramsweep.sweep";
    private const string ChecksumKey = "paramsweep.sweep.xxh3";
    private const string CopyKey = "paramsweep.copy";

    /// <summary>What the rows are, if not the sweep's own: a fit, or a summary by point.</summary>
    public string? Digest { get; init; }

    /// <summary>Whether the rows were merged from a result that another tool had saved again.</summary>
    public bool IsCopy { get; init; }

    /// <summary>Stands for the sweep's text in the first record of a part.</summary>
    private string? SweepChecksum { get; init; }

    /// <summary>The same pairs, with a checksum in place of the sweep's text.</summary>
    public static Dictionary<string, string> WithoutSweep(Dictionary<string, string> pairs) =>
        new(pairs.Where(pair => pair.Key != SweepKey)) { [ChecksumKey] = Checksum(pairs[SweepKey]) };

    public static Dictionary<string, string> WithSweep(Dictionary<string, string> pairs, string sweepText) =>
        new(pairs.Where(pair => pair.Key != ChecksumKey)) { [SweepKey] = sweepText };

    /// <summary>The key that lists the values which a label column can take.</summary>
    public static string LabelsKey(string column) => $"paramsweep.labels.{column}";

    public static bool IsOurs(IReadOnlyDictionary<string, string> pairs) => pairs.ContainsKey(FormatKey);

    public static ResultMetadata FromPairs(IReadOnlyDictionary<string, string> pairs, string path) =>
        pairs.GetValueOrDefault(FormatKey) switch
        {
            FormatVersion => new(
                pairs.GetValueOrDefault("paramsweep.name", ""),
                pairs.GetValueOrDefault(SweepKey, ""),
                pairs.GetValueOrDefault("paramsweep.device", ""),
                long.TryParse(pairs.GetValueOrDefault("paramsweep.rows"), out long rows) ? rows : -1)
            {
                Digest = pairs.GetValueOrDefault("paramsweep.digest"),
                IsCopy = pairs.ContainsKey(CopyKey),
                SweepChecksum = pairs.GetValueOrDefault(ChecksumKey),
            },
            null => throw new InputException(
                $"'{path}' lacks the metadata that holds its sweep ({FormatKey}, {SweepKey}): it was not written by "
                    + "ParamSweep, or was saved again by a tool that drops metadata.",
                "Give the file that `paramsweep run` wrote, or save the copy with that file's metadata."),
            var other => throw new InputException(
                $"'{path}' has format version {other}, and this ParamSweep has {FormatVersion}.",
                "Open it with a newer ParamSweep."),
        };

    public Dictionary<string, string> ToPairs(IEnumerable<Column> columns)
    {
        Dictionary<string, string> pairs = new()
        {
            [FormatKey] = FormatVersion,
            ["paramsweep.version"] = typeof(ResultMetadata).Assembly.GetName().Version!.ToString(3),
            ["paramsweep.name"] = SweepName,
            [SweepKey] = SweepText,
            ["paramsweep.device"] = Device,
            ["paramsweep.rows"] = RowCount.ToString(CultureInfo.InvariantCulture),
        };
        if (Digest is not null)
        {
            pairs["paramsweep.digest"] = Digest;
        }

        if (IsCopy)
        {
            pairs[CopyKey] = "true";
        }

        foreach (Column column in columns.Where(column => column.Type == ColumnType.Label))
        {
            pairs[LabelsKey(column.Name)] = string.Join(',', column.Labels);
        }

        return pairs;
    }

    /// <summary>The same, with the devices of other rows of the result named too.</summary>
    public ResultMetadata AlsoOn(string devices) =>
        this with { Device = string.Join("; ", Device.Split("; ").Union(devices.Split("; "))) };

    public bool IsOf(string sweepText) =>
        SweepChecksum is null ? SweepText == sweepText : SweepChecksum == Checksum(sweepText);

    /// <summary>How the stored sweep differs from another, in words; null if these are that sweep's rows.</summary>
    public string? DifferenceFrom(string sweepText)
    {
        if (SweepChecksum is not null && !IsOf(sweepText))
        {
            return $"they were begun by a run of '{SweepName}' with other equations or settings";
        }

        (string[] stored, string[] wanted) = (SweepText.Split('\n'), sweepText.Split('\n'));
        return IsOf(sweepText)
            ? Digest is null ? null : $"it holds a {Digest}, not the sweep's rows"
            : (Only(stored, wanted), Only(wanted, stored)) switch
            {
                ("", "") => "its axes or states are in another order",
                ("", var added) => $"it lacks {added}",
                (var had, "") => $"it also has {had}",
                var (had, added) => $"it has {had} where this sweep has {added}",
            };

        static string Only(string[] lines, string[] others) => string.Join(", ", lines.Except(others)
            .Where(line => line.Contains('=')).Take(3).Select(line => $"`{line[..Math.Min(line.Length, 120)]}`"));
    }

    private static string Checksum(string text) => Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(text)));
}
