using ParamSweep.Analysis;
using ParamSweep.Plots.Reduction;
using ParamSweep.Studies;
using ParamSweep.Sweeps;
using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws one point's states over time, and its phase portrait.</summary>
internal static class OrbitPicture
{
    private const float PlaneHeight = 270;

    /// <param name="orbits">One for each method.</param>
    public static Sheet Draw(
        string heading, Sweep sweep, double[] inputs, IReadOnlyList<(string Method, Orbit Orbit)> orbits)
    {
        int states = sweep.System.States.Count;
        Orbit[] all = [.. orbits.Select(each => each.Orbit)];
        (int X, int Y)[] planes = states switch { 1 => [], 2 => [(0, 1)], _ => [(0, 1), (0, 2), (1, 2)] };

        // One plane stands beside the states over time, and three stand under them.
        float timeHeight = Math.Max(planes.Length > 1 ? 260 : 360, 50 + 100 * TimePanels.Groups(all).Length);
        float height = timeHeight + (planes.Length > 1 ? PlaneHeight : 0);
        var time = new SKRect(0, 0, planes.Length == 1 ? 0.56f : 1, timeHeight / height);
        SKRect beside = planes.Length == 1 ? new SKRect(time.Right, 0, 1, 1) : new SKRect(0, time.Bottom, 1, 1);
        var sheet = new Sheet(heading, planes.Length == 0 ? 625 : 875, height, sweep.Plot.Style) { HasKeyBelow = true };
        TimePanels.Draw(sheet, time, sweep, orbits);
        if (planes.Length == 0)
        {
            return sheet;
        }

        var portrait = Portrait.Of(sweep, inputs, all);
        Bins Side(int state) => new(sweep.System.States[state].Name, portrait.Low[state], portrait.High[state], 1);
        foreach ((Panel panel, (int x, int y)) in sheet.Add(planes.Length, planes.Length, beside).Zip(planes))
        {
            panel.X = Side(x);
            panel.Y = Side(y);
            DrawNullclines(panel, sweep, portrait);
            foreach ((int m, (string method, Orbit orbit)) in orbits.Index())
            {
                DrawPath(panel, orbit, x, y, m == 0 ? Colors.Black : Palette.Line(m + 1), all.Length > 1 ? method : "");
            }

            Mark(panel, [all[0].States[x][0]], [all[0].States[y][0]], MarkerShape.FilledSquare, "start");
            DrawFixedPoints(panel, portrait, x, y);
        }

        return sheet;
    }

    /// <summary>Draws an orbit over the sweep's observations.</summary>
    public static Sheet DrawFit(string heading, Sweep sweep, double[] inputs, Orbit orbit)
    {
        Observations data = sweep.Data!;
        var sheet = new Sheet(heading, 690, 370, sweep.Plot.Style) { HasKeyBelow = true };
        Panel panel = sheet.Add()[0];
        List<double> times = orbit.Times.ConvertAll(time => data.Origin + time);
        List<double> heights = [];
        foreach (Series series in data.Series)
        {
            Color color = Palette.Line(series.Quantity);
            List<double> fitted = orbit.Along(sweep.System.Quantities[series.Quantity].Value, inputs);
            string name = sheet.Wording.Of(series.Heading);
            panel.Line(times, fitted, color, $"{name}, fitted");
            panel.Points(series.Times.Select(time => data.Origin + time), series.Values, color, $"{name}, observed", 6);
            heights.AddRange([.. fitted, .. series.Values]);
        }

        panel.X = CurvePicture.Covering(data.TimeHeading, times, log: false);
        panel.Y = CurvePicture.Covering("", heights, log: false);
        return sheet;
    }

    /// <summary>The transient is pale, and leads into the rest.</summary>
    private static void DrawPath(Panel panel, Orbit orbit, int x, int y, Color color, string name)
    {
        (List<double> xs, List<double> ys) = (orbit.States[x], orbit.States[y]);
        int first = Math.Max(0, orbit.Times.FindLastIndex(time => time <= orbit.WindowStart));
        Color pale = color.MixedWith(Colors.White, 0.7);
        if (orbit.WindowStart > 0)
        {
            panel.Line(xs[..(first + 1)], ys[..(first + 1)], pale, "", width: 0.8f);
            panel.Plot.Add.Plottable(new Arrows(xs[..(first + 1)], ys[..(first + 1)], pale));
        }

        panel.Line(xs[first..], ys[first..], color.WithAlpha(0.85), name, width: 0.9f);
        panel.Plot.Add.Plottable(new Arrows(xs[first..], ys[first..], color));
    }

    private static void DrawNullclines(Panel panel, Sweep sweep, Portrait portrait)
    {
        foreach ((int state, List<double[]> segments) in portrait.Nullclines.Index().Where(each => each.Item.Count > 0))
        {
            // NaN lifts the pen between segments.
            IEnumerable<double> xs = segments.SelectMany(ends => new[] { ends[0], ends[2], double.NaN });
            IEnumerable<double> ys = segments.SelectMany(ends => new[] { ends[1], ends[3], double.NaN });
            panel.Line(xs, ys, Palette.Line(state).Lighten(0.35), $"{sweep.System.States[state].Name}′ = 0");
        }
    }

    private static void DrawFixedPoints(Panel panel, Portrait portrait, int x, int y)
    {
        foreach (var kind in portrait.Points.GroupBy(point => point.Spectrum?.Stability))
        {
            MarkerShape shape = kind.Key switch
            {
                Stability.Stable => MarkerShape.FilledCircle,
                Stability.Unstable => MarkerShape.OpenCircle,
                _ => MarkerShape.OpenDiamond,
            };
            string name = kind.Key is { } stability ? $"{Labels.Of(stability)} equilibrium" : "equilibrium";
            Mark(panel, kind.Select(point => point.State[x]), kind.Select(point => point.State[y]), shape, name);
        }
    }

    private static void Mark(
        Panel panel, IEnumerable<double> xs, IEnumerable<double> ys, MarkerShape shape, string name)
    {
        ScottPlot.Plottables.Scatter marks = panel.Points(xs, ys, Palette.Line(2), name, size: 8);
        marks.MarkerShape = shape;
        marks.MarkerLineWidth = 1.5f;
    }
}
