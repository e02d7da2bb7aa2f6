using ParamSweep.Plots.Reduction;
using ParamSweep.Studies;
using ParamSweep.Sweeps;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws a point's replicates over time, a panel for each state: their quantiles, and a few paths.</summary>
internal static class FanPicture
{
    private const int MostStates = 8;
    private const int PanelHeight = 280;
    private const int PathsShown = 3;

    public static Sheet Draw(string heading, Sweep sweep, Fan fan)
    {
        int states = sweep.System.States.Count;
        int panels = Math.Min(states, MostStates);
        string cut = panels < states ? $", the first {panels} of {states} states" : "";
        var sheet = new Sheet(
            $"{heading} ({fan.Paths.Count} replicates{cut})", 1200, Math.Max(640, PanelHeight * panels));
        for (int state = 0; state < panels; state++)
        {
            DrawState(sheet.Add(top: (double)state / panels, bottom: (state + 1.0) / panels), sweep, fan, state);
        }

        return sheet;
    }

    private static void DrawState(Plot plot, Sweep sweep, Fan fan, int state)
    {
        Color color = Palette.Line(state);
        double[] low = fan.Quantile(state, 0.05);
        double[] high = fan.Quantile(state, 0.95);
        Band(plot, fan.Times, low, high, color.WithAlpha(0.18), "5% to 95%");
        Color darker = color.WithAlpha(0.35);
        Band(plot, fan.Times, fan.Quantile(state, 0.25), fan.Quantile(state, 0.75), darker, "25% to 75%");
        foreach ((int k, Orbit path) in fan.Paths.Take(PathsShown).Index())
        {
            List<double> times = path.Times.ConvertAll(sweep.Time.OnClock);
            string name = k == 0 ? "single replicates" : "";
            OrbitPicture.Line(plot, times, path.States[state], Colors.Black.WithAlpha(0.35), name, width: 0.8f);
        }

        OrbitPicture.Line(plot, [.. fan.Times], [.. fan.Quantile(state, 0.5)], color, "median", width: 2.5f);
        if (sweep.Extinction?.Thresholds[state] is { } threshold)
        {
            plot.Add.HorizontalLine(threshold, 1.2f, Colors.Black, LinePattern.Dashed).LegendText = "threshold";
        }

        Sheet.Span(plot.Axes.Bottom, new Bins("time", fan.Times[0], fan.Times[^1], 1));
        Sheet.Span(plot.Axes.Left, CurvePicture.Covering(sweep.System.States[state].Name, [.. low, .. high], false));
        Sheet.AddLegend(plot, Edge.Right);
    }

    private static void Band(Plot plot, double[] times, double[] low, double[] high, Color color, string name)
    {
        ScottPlot.Plottables.FillY band = plot.Add.FillY(times, low, high);
        band.FillColor = color;
        band.LineWidth = 0;
        band.LegendText = name;
    }
}
