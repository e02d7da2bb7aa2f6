using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Plots.Reduction;

/// <summary>
/// Equal cells along one side of a picture. Its coordinate is a column's value, its logarithm, or for a list the
/// position in it.
/// </summary>
internal sealed record Bins(string Column, double Low, double High, int Count)
{
    public bool IsLog { get; init; }

    /// <summary>The sorted values of a list.</summary>
    public double[]? Listed { get; init; }

    /// <summary>The gap between a grid's values; 0 for scattered points.</summary>
    public double Spacing { get; init; }

    public double Width => (High - Low) / Count;

    /// <summary>A cell for each of a grid's values, or fewer if there are too many.</summary>
    public static Bins Of(SweptAxis axis, int most)
    {
        Axis values = axis.Values;
        if (!values.IsRange || values[0] == values[values.Count - 1])
        {
            double[] listed = [.. Enumerable.Sequence(0, values.IsRange ? 0 : values.Count - 1, 1L)
                .Select(i => values[i]).Distinct().Order()];
            return new Bins(axis.Column, -0.5, listed.Length - 0.5, Math.Min(listed.Length, most))
            {
                Listed = listed,
                Spacing = 1,
            };
        }

        var bins = new Bins(axis.Column, 0, 1, (int)Math.Min(values.Count, most)) { IsLog = values.IsLog };
        (double first, double last) = (bins.Place(values[0]), bins.Place(values[values.Count - 1]));
        double spacing = Math.Abs(last - first) / (values.Count - 1);
        return bins with
        {
            Low = Math.Min(first, last) - spacing / 2,
            High = Math.Max(first, last) + spacing / 2,
            Spacing = spacing
        };
    }

    /// <summary>Cells that cover scattered values.</summary>
    public static Bins Over(string column, double least, double greatest, int count, bool log)
    {
        var bins = new Bins(column, 0, 1, count) { IsLog = log && least > 0 };
        (double low, double high) = least <= greatest ? (bins.Place(least), bins.Place(greatest)) : (0, 0);
        double margin = high > low ? 1e-9 * (high - low) : Math.Max(0.5, 0.1 * Math.Abs(low));
        return bins with { Low = low - margin, High = high + margin };
    }

    public double Place(double value) => this switch
    {
        { Listed: { } listed } => Array.BinarySearch(listed, value),
        { IsLog: true } => Math.Log10(value),
        _ => value,
    };

    public double Value(double place) => this switch
    {
        { Listed: { } listed } => listed[Math.Clamp((int)Math.Round(place), 0, listed.Length - 1)],
        { IsLog: true } => Math.Pow(10, place),
        _ => place,
    };

    public double Centre(double cell) => Low + (cell + 0.5) * Width;

    /// <summary>The value at which a cell begins.</summary>
    public double Edge(int cell) => Value(Low + cell * Width);

    /// <summary>The cell that holds a value; -1 if none does.</summary>
    public int CellOf(double value) =>
        (Place(value) - Low) / Width is >= 0 and var cell && cell < Count ? (int)cell : -1;

    /// <summary>The cells whose centres lie within a distance of a value.</summary>
    public (int First, int End) Around(double value, double reach)
    {
        double Edge(double place) => Math.Clamp(Math.Ceiling((place - Low) / Width - 0.5 + 1e-6), 0, Count);
        return ((int)Edge(Place(value) - reach), (int)Edge(Place(value) + reach));
    }

    /// <summary>A part of this side, widened to whole cells of a grid.</summary>
    public Bins Zoomed(double low, double high, int most)
    {
        double unit = Spacing > 0 ? Spacing : (High - Low) * 1e-9;
        double units = Math.Round((High - Low) / unit);
        double first = Math.Clamp(Math.Floor((low - Low) / unit + 1e-6), 0, units - 1);
        double end = Math.Clamp(Math.Ceiling((high - Low) / unit - 1e-6), first + 1, units);
        int count = Spacing > 0 ? (int)Math.Min(end - first, most) : Math.Max(2, (int)(Count * (end - first) / units));
        return this with { Low = Low + first * unit, High = Low + end * unit, Count = count };
    }
}
