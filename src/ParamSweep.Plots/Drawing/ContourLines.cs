using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Sweeps;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws where columns have the values that were asked for. Each contour has its own dashes.</summary>
internal static class ContourLines
{
    private const float Width = 1.6f;

    private static readonly LinePattern[] Patterns =
    [
        LinePattern.Solid, new([7, 4], 0, "dashed"), new([2, 3], 0, "dotted"), new([9, 3, 2, 3], 0, "dash and dot"),
    ];

    /// <summary>Draws lines over a panel whose sides are a map's.</summary>
    public static void Over(Panel panel, Selection rows, PlotRequest request)
    {
        foreach ((int index, ContourLevel contour) in request.Contours.Index())
        {
            var map = new Map(rows, panel.X, panel.Y, Numeric(rows, contour));
            double[] values = [.. map.Values.Select((value, cell) => map.Rows[cell] < 0 ? double.NaN : value)];
            var lines = Contours.Trace(values, panel.X.Count, contour.Value);
            Draw(panel, lines.SelectMany(line => line.Append((X: double.NaN, Y: double.NaN)))
                .Select(point => (panel.X.Centre(point.X), panel.Y.Centre(point.Y))), Colors.Black, index, request);
        }
    }

    /// <summary>Draws upright lines across a panel that has one axis.</summary>
    public static void Across(Panel panel, Selection rows, PlotRequest request)
    {
        foreach ((int index, ContourLevel contour) in request.Contours.Index())
        {
            double[] values = Curve.Of(rows, panel.X, Numeric(rows, contour)).Middle;
            List<(double, double)> points = [];
            foreach (double place in Contours.Crossings(values, contour.Value).Select(panel.X.Centre))
            {
                points.AddRange((place, panel.Y.Low), (place, panel.Y.High), (double.NaN, double.NaN));
            }

            // Black lines are equilibria here.
            Draw(panel, points, Colors.Gray, index, request);
        }
    }

    private static string Numeric(Selection rows, ContourLevel contour) =>
        ColumnFormula.ParseNumeric(contour.Column, rows.Reader.Columns).Column.Name;

    /// <param name="points">NaN lifts the pen.</param>
    private static void Draw(
        Panel panel, IEnumerable<(double X, double Y)> points, Color ink, int index, PlotRequest request)
    {
        (double X, double Y)[] all = [.. points.DefaultIfEmpty((double.NaN, double.NaN))];
        double[] xs = [.. all.Select(point => point.X)];
        double[] ys = [.. all.Select(point => point.Y)];

        // A white edge lets the line be seen on dark cells too.
        panel.Line(xs, ys, Colors.White.WithAlpha(0.75), "", Width + 1.6f);
        Color color = index < Patterns.Length ? ink : Palette.Line(1);
        string name = new Wording(request).Of(request.Contours[index]) + (all.Length > 1 ? "" : " (nowhere)");
        panel.Line(xs, ys, color, name, Width).LinePattern = Patterns[index % Patterns.Length];
    }
}
