using ParamSweep.Plots.Reduction;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Round values to mark along an axis, few and short enough never to overlap.</summary>
internal static class Ticks
{
    /// <summary>About the most intervals between ticks that an axis has.</summary>
    private const int Most = 7;

    /// <summary>The least clear space between two labels, in a sheet's units.</summary>
    private const float Clearance = 8;

    private const float DigitHeight = 10;

    /// <summary>A logarithmic axis of fewer decades than this is also marked at 2 and 5.</summary>
    private const double FewDecades = 2.5;

    public static (double Place, string Label)[] Of(Bins side, int most = Most)
    {
        if (side.Listed is not { } listed)
        {
            return Of(side.Low, side.High, side.IsLog, most);
        }

        int stride = 1 + (listed.Length - 1) / (most + most / 2);
        return [.. listed.Index()
            .Where(each => each.Index % stride == 0 && each.Index > side.Low && each.Index < side.High)
            .Select(each => ((double)each.Index, $"{each.Item:g5}"))];
    }

    /// <param name="log">Whether the ends are logarithms.</param>
    public static (double Place, string Label)[] Of(double low, double high, bool log, int most = Most)
    {
        if (!log)
        {
            return [.. Round(low, high, most).Select(value => (value, Label(value)))];
        }

        double decades = high - low;
        if (decades < 1)
        {
            return [.. Round(Math.Pow(10, low), Math.Pow(10, high), most).Select(v => (Math.Log10(v), Label(v)))];
        }

        int[] multiples = decades < FewDecades && 3 * decades <= most + 1 ? [1, 2, 5] : [1];
        return [.. from power in decades < most ? Enumerable.Sequence(Math.Floor(low), high, 1) : Round(low, high, most)
                   from multiple in multiples
                   let place = power + Math.Log10(multiple)
                   where place >= low && place <= high && double.IsInteger(power)
                   select (place, Label(multiple * Math.Pow(10, power)))];
    }

    /// <summary>As many ticks as have room along an edge of some length.</summary>
    public static (double Place, string Label)[] Fitting(Bins side, float length, Edge edge)
    {
        float Extent(string label) => edge == Edge.Bottom ? Lettering.Small.Width(label) : DigitHeight;
        bool AreApart(((double Place, string Label) First, (double Place, string Label) Second) pair) =>
            (pair.Second.Place - pair.First.Place) / (side.High - side.Low) * length
                >= (Extent(pair.First.Label) + Extent(pair.Second.Label)) / 2 + Clearance;
        for (int most = Most; most > 1; most--)
        {
            (double Place, string Label)[] ticks = Of(side, most);
            if (ticks.Zip(ticks.Skip(1)).All(AreApart))
            {
                return ticks;
            }
        }

        return Of(side, most: 1);
    }

    public static void Set(IAxis axis, (double Place, string Label)[] ticks, bool isNumbered) =>
        axis.TickGenerator = new ScottPlot.TickGenerators.NumericManual(
            [.. ticks.Select(tick => tick.Place)], [.. ticks.Select(tick => isNumbered ? tick.Label : "")]);

    private static string Label(double value) => Math.Abs(value) is 0 or (>= 1e-4 and < 1e5)
        ? $"{value + 0.0:0.############}"
        : $"{value:0.########e0}";

    /// <summary>The multiples within a range of a step that is 1, 2 or 5 times a power of ten.</summary>
    private static IEnumerable<double> Round(double low, double high, int most)
    {
        const double Rounding = 1e-9;
        double decade = Math.Pow(10, Math.Floor(Math.Log10((high - low) / most)));
        double step = ((double[])[1, 2, 5, 10]).Select(multiple => multiple * decade)
            .FirstOrDefault(candidate => (high - low) / candidate <= most + 1);
        double first = Math.Ceiling(low / step - Rounding);
        return Enumerable.Range(0, step > 0 ? most + 2 : 0).Select(i => (first + i) * step)
            .Where(value => value <= high + Rounding * step);
    }
}
