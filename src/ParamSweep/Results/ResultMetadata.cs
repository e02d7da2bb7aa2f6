using System.Globalization;

namespace ParamSweep.Results;

/// <summary>What a result says of itself, in the Parquet key-value metadata.</summary>
/// <param name="RowCount">The rows of the whole sweep, of which a part holds only some.</param>
internal sealed record ResultMetadata(string SweepName, string SweepText, string Device, long RowCount)
{
    private const string FormatVersion = "1";

    public Dictionary<string, string> ToPairs() => new()
    {
        ["paramsweep.format"] = FormatVersion,
        ["paramsweep.version"] = typeof(ResultMetadata).Assembly.GetName().Version!.ToString(3),
        ["paramsweep.name"] = SweepName,
        ["paramsweep.sweep"] = SweepText,
        ["paramsweep.device"] = Device,
        ["paramsweep.rows"] = RowCount.ToString(CultureInfo.InvariantCulture),
    };

    /// <summary>The key that lists the values which a label column can take.</summary>
    public static string LabelsKey(string column) => $"paramsweep.labels.{column}";

    public static ResultMetadata FromPairs(IReadOnlyDictionary<string, string> pairs, string path) =>
        pairs.GetValueOrDefault("paramsweep.format") switch
        {
            FormatVersion => new(
                pairs["paramsweep.name"],
                pairs["paramsweep.sweep"],
                pairs["paramsweep.device"],
                long.Parse(pairs["paramsweep.rows"], CultureInfo.InvariantCulture)),
            null => throw new InputException(
                $"'{path}' was not written by ParamSweep.", "Give a file that `paramsweep run` wrote."),
            var other => throw new InputException(
                $"'{path}' has format version {other}.", "Open it with a newer ParamSweep."),
        };
}
