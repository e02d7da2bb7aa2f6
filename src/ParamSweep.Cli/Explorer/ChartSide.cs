using ParamSweep.Plots.Drawing;
using ParamSweep.Plots.Reduction;

namespace ParamSweep.Cli.Explorer;

/// <summary>A side of a chart, as the page takes it.</summary>
internal static class ChartSide
{
    /// <param name="isWhole">Whether only whole numbers occur, so that no tick may fall between them.</param>
    public static object Of(Bins side, bool isWhole = false) => new
    {
        name = side.Column,
        side.Low,
        side.High,
        side.Count,
        log = side.IsLog,
        side.Listed,
        whole = isWhole,
        ticks = Ticks.Of(side).Select(tick => new { tick.Place, tick.Label }),
    };

    public static object Of(string name, double low, double high) => Of(new Bins(name, low, high, 1));
}
