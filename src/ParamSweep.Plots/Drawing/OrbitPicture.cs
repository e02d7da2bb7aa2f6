using ParamSweep.Analysis;
using ParamSweep.Plots.Reduction;
using ParamSweep.Studies;
using ParamSweep.Sweeps;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws one point's states over time, and its phase portrait.</summary>
internal static class OrbitPicture
{
    private const int MostNamed = 8;

    /// <param name="orbits">One for each method.</param>
    public static Sheet Draw(
        string heading, Sweep sweep, double[] inputs, IReadOnlyList<(string Method, Orbit Orbit)> orbits)
    {
        string[] states = [.. sweep.System.States.Select(state => state.Name)];
        (int X, int Y)[] planes = states.Length switch { 1 => [], 2 => [(0, 1)], _ => [(0, 1), (0, 2), (1, 2)] };
        var sheet = new Sheet(heading, planes.Length == 0 ? 1000 : 1400, planes.Length > 1 ? 980 : 640);
        Plot course = sheet.Add(right: planes.Length == 1 ? 0.57 : 1, bottom: planes.Length > 1 ? 0.48 : 1);
        OverTime(course, states, sweep.Time.Start, orbits);
        var portrait = Portrait.Of(sweep, inputs, [.. orbits.Select(each => each.Orbit)]);
        for (int k = 0; k < planes.Length; k++)
        {
            Plot plot = planes.Length == 1 ? sheet.Add(left: 0.57) : sheet.Add(k / 3.0, (k + 1) / 3.0, top: 0.48);
            Plane(plot, states, planes[k], portrait, orbits);
        }

        return sheet;
    }

    /// <summary>Draws an orbit over the sweep's observations.</summary>
    public static Sheet DrawFit(string heading, Sweep sweep, double[] inputs, Orbit orbit)
    {
        Observations data = sweep.Data!;
        var sheet = new Sheet(heading, 1100, 640);
        Plot plot = sheet.Add();
        List<double> times = orbit.Times.ConvertAll(time => data.Origin + time);
        List<double> heights = [];
        foreach (Series series in data.Series)
        {
            Color color = Palette.Line(series.Quantity);
            List<double> fitted = orbit.Along(sweep.System.Quantities[series.Quantity].Value, inputs);
            Line(plot, times, fitted, color, $"{series.Heading}, fitted");
            double[] observedTimes = Array.ConvertAll(series.Times, time => data.Origin + time);
            ScottPlot.Plottables.Scatter points = plot.Add.ScatterPoints(observedTimes, series.Values, color);
            (points.MarkerSize, points.LegendText) = (8, $"{series.Heading}, observed");
            heights.AddRange([.. fitted, .. series.Values]);
        }

        Sheet.Span(plot.Axes.Bottom, CurvePicture.Covering(data.TimeHeading, times, false));
        Sheet.Span(plot.Axes.Left, CurvePicture.Covering("", heights, false));
        Sheet.AddLegend(plot, Edge.Bottom);
        return sheet;
    }

    private static void OverTime(
        Plot plot, string[] states, double start, IReadOnlyList<(string Method, Orbit Orbit)> orbits)
    {
        for (int m = 0; m < orbits.Count; m++)
        {
            (string method, Orbit orbit) = orbits[m];
            List<double> times = orbit.Times.ConvertAll(time => start + time);
            for (int i = 0; i < states.Length; i++)
            {
                Color color = Palette.Line(m * states.Length + i);
                string name = orbits.Count > 1 ? $"{states[i]}, {method}" : $"{states[i]} (mean {orbit.Means[i]:g4})";
                Line(plot, times, orbit.States[i], color, i < MostNamed ? name : "");
                if (orbits.Count == 1 && double.IsFinite(orbit.Means[i]))
                {
                    plot.Add.HorizontalLine(orbit.Means[i], 1.2f, color, LinePattern.Dashed);
                }
            }
        }

        Sheet.Span(plot.Axes.Bottom,
            new Bins("time", start, start + Math.Max(1e-300, orbits.Max(each => each.Orbit.Times[^1])), 1));
        Sheet.Span(plot.Axes.Left,
            CurvePicture.Covering("", orbits.SelectMany(each => each.Orbit.States).SelectMany(s => s), false));
        Sheet.AddLegend(plot, Edge.Bottom);
    }

    private static void Plane(
        Plot plot, string[] states, (int X, int Y) plane, Portrait portrait,
        IReadOnlyList<(string Method, Orbit Orbit)> orbits)
    {
        (int x, int y) = plane;
        for (int i = 0; i < portrait.Nullclines.Length; i++)
        {
            // NaN lifts the pen between segments.
            double[] Along(int side) =>
                [.. portrait.Nullclines[i].SelectMany(s => new[] { s[side], s[side + 2], double.NaN })];
            ScottPlot.Plottables.Scatter line = plot.Add.ScatterLine(Along(0), Along(1), Palette.Line(i).Lighten(0.35));
            (line.LineWidth, line.LegendText) = (1.5f, $"{states[i]}′ = 0");
        }

        for (int m = 0; m < orbits.Count; m++)
        {
            (string method, Orbit orbit) = orbits[m];
            Color color = m == 0 ? Colors.Black : Palette.Line(m + 1);
            Line(plot, orbit.States[x], orbit.States[y], color.WithAlpha(0.8), orbits.Count > 1 ? method : "", 1.1f);
        }

        Mark(plot, [[orbits[0].Orbit.States[x][0], orbits[0].Orbit.States[y][0]]], MarkerShape.FilledSquare, "start");
        foreach (var kind in portrait.Points.GroupBy(point => point.Spectrum?.Stability))
        {
            Mark(plot, [.. kind.Select(point => new[] { point.State[x], point.State[y] })], kind.Key switch
            {
                Stability.Stable => MarkerShape.FilledCircle,
                Stability.Unstable => MarkerShape.OpenCircle,
                _ => MarkerShape.OpenDiamond,
            }, kind.Key is { } stability ? Labels.Of(stability) : "fixed point");
        }

        Sheet.Span(plot.Axes.Bottom, new Bins(states[x], portrait.Low[x], portrait.High[x], 1));
        Sheet.Span(plot.Axes.Left, new Bins(states[y], portrait.Low[y], portrait.High[y], 1));
        Sheet.AddLegend(plot, Edge.Bottom);
    }

    public static void Line(Plot plot, List<double> xs, List<double> ys, Color color, string name, float width = 1.6f)
    {
        ScottPlot.Plottables.Scatter line =
            plot.Add.ScatterLine(xs, ys.ConvertAll(y => double.IsFinite(y) ? y : double.NaN), color);
        (line.LineWidth, line.LegendText) = (width, name);
    }

    private static void Mark(Plot plot, double[][] points, MarkerShape shape, string name)
    {
        ScottPlot.Plottables.Scatter marks = plot.Add.ScatterPoints(
            Array.ConvertAll(points, point => point[0]), Array.ConvertAll(points, point => point[1]), Palette.Line(2));
        (marks.MarkerShape, marks.MarkerSize, marks.MarkerLineWidth, marks.LegendText) = (shape, 11, 2, name);
    }
}
