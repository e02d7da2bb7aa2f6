using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>The colours of the cells of a map, or of its facets, and the key to them.</summary>
internal sealed class Shading
{
    /// <summary>Counts have up to this many classes, of which the last takes all the higher ones.</summary>
    private const int MostClasses = 9;

    /// <summary>If the last class would take over this share of the cells, a bar is better.</summary>
    private const double MostLumped = 0.25;

    /// <summary>Values have both signs if the lesser extreme is this share of the greater. Less is noise.</summary>
    private const double LeastOtherSign = 1e-4;

    /// <summary>Differences under this share are rounding, which the bar must not spread out.</summary>
    private const double Rounding = 1e-9;

    private readonly IReadOnlyList<Map> maps;

    /// <summary>The colour of each category or count that occurs.</summary>
    private readonly Dictionary<double, Color> classes = [];

    private readonly Color[] troubleColors =
        [.. Enum.GetValues<Trouble>().Select(trouble => trouble == Trouble.None ? Palette.Null : Palette.Of(trouble))];

    /// <summary>For a map that can be zoomed, whose counts keep one bar while they come and go.</summary>
    public Shading(Map map, bool log)
        : this([map], log, Wording.Plain, groupsCounts: false)
    {
    }

    public Shading(IReadOnlyList<Map> maps, bool log, Wording wording, bool groupsCounts = true)
    {
        this.maps = maps;
        Map first = maps[0];
        Column column = first.Color;
        IsLog = log && !first.IsCategorical;
        double[] shown = [.. maps.SelectMany(ValuesShown).Select(Level)];
        double[] finite = [.. shown.Where(double.IsFinite)];
        IsWhole = column.Type is ColumnType.Count or ColumnType.Index && finite.All(double.IsInteger);
        List<(string, Color)> key = [];
        if (first.IsCategorical)
        {
            foreach (double value in finite.Distinct().Order())
            {
                classes[value] = Palette.Of(column, (int)value);
                key.Add((wording.Category(column, (int)value, first.States), classes[value]));
            }
        }
        else if (IsWhole && !IsLog && groupsCounts)
        {
            key.AddRange(CountClasses(finite));
        }

        if (finite.Length < shown.Length)
        {
            key.AddRange(NullLabels(column).Select(label => (label, Palette.Null)));
        }

        key.AddRange(maps.SelectMany(TroublesShown).Distinct().Order().Select(t => (Labels.Of(t), Palette.Of(t))));
        Key = key;
        HasBar = classes.Count == 0 && finite.Length > 0;
        SetScale(finite.DefaultIfEmpty(0).Min(), finite.DefaultIfEmpty(0).Max());
    }

    public bool IsLog { get; }

    /// <summary>Whether the values are counts.</summary>
    public bool IsWhole { get; }

    /// <summary>Whether the values need a colour bar, or the key has them all.</summary>
    public bool HasBar { get; }

    /// <summary>With <see cref="High"/>, the ends of the colour bar, as logarithms if <see cref="IsLog"/>.</summary>
    public double Low { get; private set; }

    public double High { get; private set; }

    /// <summary>The classes that occur, then null, and then the rows that broke down.</summary>
    public IReadOnlyList<(string Label, Color Color)> Key { get; }

    public IColormap Colormap { get; private set; } = Palette.Scale;

    /// <summary>A cell of the first map.</summary>
    public Color OfCell(int cell) => OfCell(maps[0], cell);

    /// <summary>White where there is no row.</summary>
    public Color OfCell(Map map, int cell)
    {
        double level = Level(map.Values[cell]);
        if (map.Rows[cell] < 0)
        {
            return Colors.White;
        }

        if (!double.IsFinite(level))
        {
            return map.IsBroken[cell] ? troubleColors[(int)map.Troubles[cell]] : Palette.Null;
        }

        return HasBar ? Colormap.GetColor((level - Low) / (High - Low)) : classes[level];
    }

    private static IEnumerable<double> ValuesShown(Map map) =>
        map.Values.Where((_, cell) => map.Rows[cell] >= 0 && !map.IsBroken[cell]);

    private static IEnumerable<Trouble> TroublesShown(Map map) => map.Troubles.Where((_, cell) => map.IsBroken[cell]);

    private double Level(double value) => IsLog ? Math.Log10(value) : value;

    /// <summary>Gives counts their classes, unless they are spread too widely, and returns the key to them.</summary>
    private List<(string, Color)> CountClasses(double[] counts)
    {
        double[] distinct = [.. counts.Distinct().Order()];
        bool isLumped = distinct.Length > MostClasses;
        if (isLumped && counts.Count(count => count >= distinct[MostClasses - 1]) > MostLumped * counts.Length)
        {
            return [];
        }

        int last = Math.Min(distinct.Length, MostClasses) - 1;
        foreach ((int rank, double count) in distinct.Index())
        {
            classes[count] = Palette.Scale.GetColor((Math.Min(rank, last) + 1.0) / (last + 1));
        }

        string Label(double count) => isLumped && count == distinct[last] ? $"{count} or more" : $"{count}";
        return [.. distinct.Take(MostClasses).Select(count => (Label(count), classes[count]))];
    }

    /// <summary>One label for all that is grey: nulls, and what has no logarithm.</summary>
    private string[] NullLabels(Column column)
    {
        List<string> kinds = [];
        if (maps.SelectMany(ValuesShown).Any(double.IsNaN))
        {
            kinds.Add(Wording.Null(column));
        }

        if (IsLog && maps.SelectMany(ValuesShown).Any(value => value <= 0))
        {
            kinds.Add("0 or less");
        }

        return kinds.Count > 0 ? [string.Join(", or ", kinds)] : [];
    }

    private void SetScale(double least, double greatest)
    {
        double size = Math.Max(-least, greatest);
        if (maps[0].IsShare && !IsLog)
        {
            (Low, High) = (0, 1);
        }
        else if (!IsLog && Math.Min(-least, greatest) > LeastOtherSign * size)
        {
            (Low, High) = (-size, size);
            Colormap = Palette.Diverging;
        }
        else if (greatest - least > Rounding * size)
        {
            (Low, High) = (least, greatest);
        }
        else
        {
            double margin = size > 0 ? 0.05 * size : 0.5;
            (Low, High) = (least - margin, greatest + margin);
        }
    }
}
