using ParamSweep.Plots.Reduction;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>The colours of a map's cells, and the key to them.</summary>
internal sealed class Shading : IHasColorAxis
{
    private readonly Map map;

    public Shading(Map map, bool log)
    {
        (this.map, IsLog) = (map, log && !map.IsCategorical);
        double[] shown = [.. map.Values.Where((_, cell) => map.Rows[cell] >= 0).Select(Level)];
        double[] finite = [.. shown.Where(double.IsFinite).DefaultIfEmpty(0)];
        (Low, High) = map.IsShare && !IsLog ? (0, 1) : (finite.Min(), finite.Max());
        double margin = High - Low > 1e-9 * Math.Abs(Low) ? 0 : Math.Max(0.05 * Math.Abs(Low), Low == 0 ? 0.5 : 0);
        (Low, High) = (Low - margin, High + margin);
        Key =
        [
            .. (map.IsCategorical ? shown : []).Where(double.IsFinite).Distinct().Order()
                .Select(value => (map.Color.Categories[(int)value], Of(value))),
            .. shown.All(double.IsFinite) ? [] : new[] { (IsLog ? "null or ≤ 0" : "null", Palette.Null) },
        ];
    }

    public bool IsLog { get; }

    /// <summary>With <see cref="High"/>, the ends of the colour bar, as logarithms if <see cref="IsLog"/>.</summary>
    public double Low { get; }

    public double High { get; }

    /// <summary>The categories that occur, and null if it does.</summary>
    public IReadOnlyList<(string Label, Color Color)> Key { get; }

    public IColormap Colormap { get; set; } = Palette.Scale;

    public ScottPlot.Range GetRange() => new(Low, High);

    /// <summary>White where there is no row.</summary>
    public Color OfCell(int cell) => map.Rows[cell] < 0 ? Colors.White : Of(Level(map.Values[cell]));

    private double Level(double value) => IsLog ? Math.Log10(value) : value;

    private Color Of(double level) => !double.IsFinite(level) ? Palette.Null
        : map.IsCategorical ? Palette.Category((int)level, map.Color.Categories.Count)
        : Colormap.GetColor((level - Low) / (High - Low));
}
