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
    private const string VersionKey = "paramsweep.version";
    private const string NameKey = "paramsweep.name";
    private const string SweepKey = "paramsweep.sweep";
    private const string ChecksumKey = "paramsweep.sweep.xxh3";
    private const string DeviceKey = "paramsweep.device";
    private const string RowsKey = "paramsweep.rows";
    private const string DigestKey = "paramsweep.digest";
    private const string CopyKey = "paramsweep.copy";
    private const string PlotKey = "paramsweep.plot";

    /// <summary>A message on how two sweeps differ quotes this many lines of each, cut to this length.</summary>
    private const int QuotedLines = 3, QuotedLength = 120;

    /// <summary>What the rows are, if not the sweep's own: a fit, or a summary by point.</summary>
    public string? Digest { get; init; }

    /// <summary>The sweep's [plot] table; empty if it has none.</summary>
    public string PlotText { get; init; } = "";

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

    public static ResultMetadata FromPairs(IReadOnlyDictionary<string, string> pairs, string path)
    {
        string? format = pairs.GetValueOrDefault(FormatKey);
        if (format is null)
        {
            throw new InputException(
                $"'{path}' lacks the metadata that holds its sweep ({FormatKey}, {SweepKey}): it was not written by "
                    + "ParamSweep, or was saved again by a tool that drops metadata.",
                "Give the file that `paramsweep run` wrote, or save the copy with that file's metadata.");
        }

        if (format != FormatVersion)
        {
            throw new InputException(
                $"'{path}' has format version {format}, and this ParamSweep has {FormatVersion}.",
                "Open it with a newer ParamSweep.");
        }

        return new ResultMetadata(
            SweepName: pairs.GetValueOrDefault(NameKey, ""),
            SweepText: pairs.GetValueOrDefault(SweepKey, ""),
            Device: pairs.GetValueOrDefault(DeviceKey, ""),
            RowCount: long.TryParse(pairs.GetValueOrDefault(RowsKey), out long rows) ? rows : -1)
        {
            Digest = pairs.GetValueOrDefault(DigestKey),
            PlotText = pairs.GetValueOrDefault(PlotKey, ""),
            IsCopy = pairs.ContainsKey(CopyKey),
            SweepChecksum = pairs.GetValueOrDefault(ChecksumKey),
        };
    }

    public Dictionary<string, string> ToPairs(IEnumerable<Column> columns)
    {
        Dictionary<string, string> pairs = new()
        {
            [FormatKey] = FormatVersion,
            [VersionKey] = typeof(ResultMetadata).Assembly.GetName().Version!.ToString(3),
            [NameKey] = SweepName,
            [SweepKey] = SweepText,
            [DeviceKey] = Device,
            [RowsKey] = RowCount.ToString(CultureInfo.InvariantCulture),
        };
        if (Digest is not null)
        {
            pairs[DigestKey] = Digest;
        }

        if (PlotText.Length > 0)
        {
            pairs[PlotKey] = PlotText;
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
        if (IsOf(sweepText))
        {
            return Digest is null ? null : $"it holds a {Digest}, not the sweep's rows";
        }

        if (SweepChecksum is not null)
        {
            return $"they were begun by a run of '{SweepName}' with other equations or settings";
        }

        string extra = SettingsOnlyIn(SweepText, sweepText);
        string lacking = SettingsOnlyIn(sweepText, SweepText);
        return (extra, lacking) switch
        {
            ("", "") => "its axes or states are in another order",
            ("", _) => $"it lacks {lacking}",
            (_, "") => $"it also has {extra}",
            _ => $"it has {extra} where this sweep has {lacking}",
        };
    }

    /// <summary>Quotes the first few settings that one sweep's text has and another's lacks.</summary>
    private static string SettingsOnlyIn(string text, string other)
    {
        IEnumerable<string> quoted = text.Split('\n')
            .Except(other.Split('\n'))
            .Where(line => line.Contains('='))
            .Take(QuotedLines)
            .Select(line => $"`{line[..Math.Min(line.Length, QuotedLength)]}`");
        return string.Join(", ", quoted);
    }

    private static string Checksum(string text) => Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(text)));
}
