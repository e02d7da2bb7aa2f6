using ParamSweep.Plots.Drawing;
using ParamSweep.Plots.Reduction;

namespace ParamSweep.Cli.Explorer;

/// <summary>A side of a chart, as the page takes it.</summary>
internal static class ChartSide
{
    /// <param name="label">What is written along it.</param>
    /// <param name="isWhole">Whether only whole numbers occur, so that no tick may fall between them.</param>
    public static object Of(Bins side, string label, bool isWhole = false) => new
    {
        name = side.Column,
        label,
        side.Low,
        side.High,
        side.Count,
        log = side.IsLog,
        side.Listed,
        whole = isWhole,
        ticks = Ticks.Of(side).Select(tick => new { tick.Place, tick.Label }),
    };

    public static object Of(string name, double low, double high, Wording wording) =>
        Of(new Bins(name, low, high, 1), wording.Of(name));
}
