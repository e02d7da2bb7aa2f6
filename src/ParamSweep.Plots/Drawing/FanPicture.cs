using ParamSweep.Plots.Reduction;
using ParamSweep.Studies;
using ParamSweep.Sweeps;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws a point's replicates over time, a panel for each state: their quantiles, and a few paths.</summary>
internal static class FanPicture
{
    private const int MostStates = 8;
    private const int PanelHeight = 160;
    private const int PathsShown = 3;

    public static Sheet Draw(string heading, Sweep sweep, Fan fan)
    {
        int states = sweep.System.States.Count;
        int panels = Math.Min(states, MostStates);
        string cut = panels < states ? $", the first {panels} of {states} states" : "";
        var sheet = new Sheet(heading, 750, Math.Max(370, PanelHeight * panels), sweep.Plot.Style)
        {
            Caption = $"{fan.Paths.Count} replicates{cut}",
        };
        foreach ((int state, Panel panel) in sheet.Add(panels).Index())
        {
            DrawState(panel, sweep, fan, state);
        }

        return sheet;
    }

    private static void DrawState(Panel panel, Sweep sweep, Fan fan, int state)
    {
        Color color = Palette.Line(0);
        double[] low = fan.Quantile(state, 0.05);
        double[] high = fan.Quantile(state, 0.95);
        panel.X = new Bins("time", fan.Times[0], fan.Times[^1], 1);
        panel.Y = CurvePicture.Covering(sweep.System.States[state].Name, [.. low, .. high], log: false);
        panel.Band(fan.Times, low, high, color.WithAlpha(0.18), "5% to 95%");
        Color darker = color.WithAlpha(0.35);
        panel.Band(fan.Times, fan.Quantile(state, 0.25), fan.Quantile(state, 0.75), darker, "25% to 75%");
        foreach (Orbit path in fan.Paths.Take(PathsShown))
        {
            IEnumerable<double> times = path.Times.Select(sweep.Time.OnClock);
            panel.Line(times, path.States[state], Colors.Black.WithAlpha(0.35), "single replicates", width: 0.6f);
        }

        panel.Line(fan.Times, fan.Quantile(state, 0.5), color, "median", width: 2);
        if (sweep.Extinction?.Thresholds[state] is { } threshold)
        {
            panel.Level(threshold, Colors.Black, "threshold").LinePattern = LinePattern.Dotted;
        }
    }
}
