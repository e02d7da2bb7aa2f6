using System.Globalization;

namespace ParamSweep.Results;

/// <summary>What a result says of itself, in the Parquet key-value metadata.</summary>
/// <param name="RowCount">The rows of the whole sweep, of which a part holds only some.</param>
internal sealed record ResultMetadata(string SweepName, string SweepText, string Device, long RowCount)
{
    private const string FormatVersion = "1";
    private const string FormatKey = "paramsweep.format";

    /// <summary>What the rows are, if not the sweep's own: a fit, or a summary by point.</summary>
    public string? Digest { get; init; }

    /// <summary>The key that lists the values which a label column can take.</summary>
    public static string LabelsKey(string column) => $"paramsweep.labels.{column}";

    public static bool IsOurs(IReadOnlyDictionary<string, string> pairs) => pairs.ContainsKey(FormatKey);

    public static ResultMetadata FromPairs(IReadOnlyDictionary<string, string> pairs, string path) =>
        pairs.GetValueOrDefault(FormatKey) switch
        {
            FormatVersion => new(
                pairs.GetValueOrDefault("paramsweep.name", ""),
                pairs.GetValueOrDefault("paramsweep.sweep", ""),
                pairs.GetValueOrDefault("paramsweep.device", ""),
                long.TryParse(pairs.GetValueOrDefault("paramsweep.rows"), out long rows) ? rows : -1)
            {
                Digest = pairs.GetValueOrDefault("paramsweep.digest"),
            },
            null => throw new InputException(
                $"'{path}' was not written by ParamSweep.", "Give a file that `paramsweep run` wrote."),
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
            ["paramsweep.sweep"] = SweepText,
            ["paramsweep.device"] = Device,
            ["paramsweep.rows"] = RowCount.ToString(CultureInfo.InvariantCulture),
        };
        if (Digest is not null)
        {
            pairs["paramsweep.digest"] = Digest;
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

    /// <summary>How the stored sweep differs from another, in words; null if these are that sweep's rows.</summary>
    public string? DifferenceFrom(string sweepText)
    {
        (string[] stored, string[] wanted) = (SweepText.Split('\n'), sweepText.Split('\n'));
        return SweepText == sweepText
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
}
