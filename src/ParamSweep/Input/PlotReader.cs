using System.Globalization;
using ParamSweep.Sweeps;

namespace ParamSweep.Input;

/// <summary>Reads the [plot] table, and the options that are written like its keys.</summary>
internal static class PlotReader
{
    /// <summary>The keys that hold text, which <c>--set</c> must not read as a range or a list.</summary>
    public static readonly string[] TextKeys =
        ["x", "y", "color", "where", "contour", "facet", "title", "xlabel", "ylabel", "size"];

    private const int LongestText = 300;
    private const int MostLevels = 8;
    private const double ShortestSide = 40;
    private const double LongestSide = 1200;
    private const int LeastDpi = 30;
    private const int MostDpi = 2400;

    public static PlotRequest Read(Entry table)
    {
        Dictionary<string, Entry> keys =
            table.Keys([.. TextKeys, "labels", "log", "orbits", "troughs", "each_parameter", "dpi"]);
        Entry? Key(string name) => keys.GetValueOrDefault(name);
        return new PlotRequest
        {
            X = Key("x")?.Text,
            Y = Key("y")?.Text,
            Color = Key("color")?.Text,
            Where = Key("where") is { } where ? [where.Text] : [],
            Log = Key("log")?.Flag ?? false,
            Orbits = Key("orbits")?.Flag ?? false,
            Troughs = Key("troughs")?.Flag ?? false,
            EachParameter = Key("each_parameter")?.Flag ?? false,
            Contours = Key("contour") is { } contour ? Contours([contour]) : [],
            Facet = Key("facet")?.Text,
            Title = Words(Key("title")),
            XLabel = Words(Key("xlabel")),
            YLabel = Words(Key("ylabel")),
            Labels = (Key("labels")?.Table ?? []).ToDictionary(label => label.Key, label => Words(label)!),
            Size = Size(Key("size")),
            Dpi = Dpi(Key("dpi")),
            Place = table.Place,
        };
    }

    /// <summary>A title or a label.</summary>
    public static string? Words(Entry? entry) => entry?.Text.Length > LongestText
        ? throw entry.Fault($"is over {LongestText} characters long", "Shorten it.")
        : entry?.Text;

    /// <summary>Reads <c>eigenvalue_real = 0</c>, or several, as in <c>period = 10, 20; extinct = 0.5</c>.</summary>
    public static List<ContourLevel> Contours(IEnumerable<Entry> entries)
    {
        List<ContourLevel> levels = [];
        IEnumerable<Entry> parts =
            from entry in entries
            from text in entry.Text.Split(';')
            select entry with { Value = text };
        foreach (Entry entry in parts)
        {
            int equals = entry.Text.LastIndexOf('=');
            string column = entry.Text[..Math.Max(0, equals)].TrimEnd('=').Trim();
            double[] values = Array.ConvertAll(entry.Text[(equals + 1)..].Split(','), Number);
            if (column.Length == 0 || column[^1] is '<' or '>' or '!' || !values.All(double.IsFinite))
            {
                throw entry.Fault("must be a column and its value", "Write eigenvalue_real = 0, or period = 10, 20.");
            }

            levels.AddRange(values.Select(value => new ContourLevel(column, value)));
            if (levels.Count > MostLevels)
            {
                throw entry.Fault($"is past the {MostLevels} contours that a picture may have", "Give fewer.");
            }
        }

        return levels;
    }

    /// <summary>Reads <c>85x70mm</c>, or the same in cm or in.</summary>
    public static PageSize? Size(Entry? entry)
    {
        if (entry is null)
        {
            return null;
        }

        string text = entry.Text.Replace(" ", "").ToLowerInvariant();
        double millimetres = text switch
        {
            [.., 'm', 'm'] => 1,
            [.., 'c', 'm'] => 10,
            [.., 'i', 'n'] => 25.4,
            _ => throw entry.Fault("must end in mm, cm or in", "Write the width and the height, as in 85x70mm."),
        };
        double[] sides = [.. text[..^2].Split('x', '×').Select(side => Number(side) * millimetres)];
        return sides is [>= ShortestSide and <= LongestSide, >= ShortestSide and <= LongestSide]
            ? new PageSize(sides[0], sides[1])
            : throw entry.Fault(
                $"must be a width and a height, each from {ShortestSide} to {LongestSide} mm", "Write 85x70mm.");
    }

    public static int? Dpi(Entry? entry) => entry?.Number switch
    {
        null => null,
        >= LeastDpi and <= MostDpi and double dpi when double.IsInteger(dpi) => (int)dpi,
        _ => throw entry!.Fault($"must be a whole number from {LeastDpi} to {MostDpi}", "Journals ask for 300 or 600."),
    };

    /// <summary>NaN if the text is not a number.</summary>
    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
