using ParamSweep.Plots.Reduction;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Round values to mark along an axis, few and short enough never to overlap.</summary>
internal static class Ticks
{
    private const int Most = 7;

    public static (double Place, string Label)[] Of(Bins side) => side.Listed is { } listed
        ? [.. listed.Select((value, i) => ((double)i, $"{value:g5}"))
            .Where((tick, i) => i % (1 + (listed.Length - 1) / (Most + 3)) == 0 && i > side.Low && i < side.High)]
        : Of(side.Low, side.High, side.IsLog);

    /// <param name="log">Whether the ends are logarithms.</param>
    public static (double Place, string Label)[] Of(double low, double high, bool log)
    {
        if (!log || high - low < 1)
        {
            return [.. Round(log ? Math.Pow(10, low) : low, log ? Math.Pow(10, high) : high)
                .Select(value => (log ? Math.Log10(value) : value, Label(value)))];
        }

        int[] multiples = high - low < 2.5 ? [1, 2, 5] : [1];
        return [.. from power in high - low < Most ? Enumerable.Sequence(Math.Floor(low), high, 1) : Round(low, high)
                   from multiple in multiples
                   let place = power + Math.Log10(multiple)
                   where place >= low && place <= high
                   select (place, Label(multiple * Math.Pow(10, power)))];
    }

    public static void Set(IAxis axis, (double Place, string Label)[] ticks) =>
        axis.TickGenerator = new ScottPlot.TickGenerators.NumericManual(
            [.. ticks.Select(tick => tick.Place)], [.. ticks.Select(tick => tick.Label)]);

    private static string Label(double value) => Math.Abs(value) is 0 or (>= 1e-4 and < 1e5)
        ? $"{value + 0.0:0.############}"
        : $"{value:0.########e0}";

    private static IEnumerable<double> Round(double low, double high)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10((high - low) / Most)));
        double step = ((double[])[1, 2, 5, 10]).Select(m => m * decade)
            .FirstOrDefault(s => (high - low) / s <= Most + 1);
        return Enumerable.Range(0, step > 0 ? Most + 2 : 0).Select(i => (Math.Ceiling(low / step - 1e-9) + i) * step)
            .Where(value => value <= high + 1e-9 * step);
    }
}
