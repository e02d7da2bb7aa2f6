using ParamSweep.Plots.Reduction;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws what changes along one axis: curves in their envelopes, or peaks.</summary>
internal static class CurvePicture
{
    /// <summary>Up to this many curves have a panel each, since their sizes may be far apart.</summary>
    private const int MostPanels = 4;

    private const int MostNamed = 8;
    private const int PeakRows = 700;

    public static Sheet Draw(string heading, Bins x, Curve[] curves, bool log)
    {
        Curve[][] panels = curves.Length <= MostPanels ? [.. curves.Chunk(1)] : [curves];
        var sheet = new Sheet(heading, 1000, Math.Max(620, 240 * panels.Length));
        double Level(double value) => log ? Math.Log10(value) : value;
        for (int k = 0; k < panels.Length; k++)
        {
            Plot plot = sheet.Add(top: (double)k / panels.Length, bottom: (k + 1.0) / panels.Length);
            foreach (Curve curve in panels[k])
            {
                Trace(plot, x, curve, Level, Palette.Line(Array.IndexOf(curves, curve)),
                    panels[k].Length is > 1 and <= MostNamed);
            }

            Sheet.Span(plot.Axes.Bottom, x);
            Sheet.Span(plot.Axes.Left, Covering(
                panels[k] is [var only]
                    ? only.Name
                    : "", panels[k].SelectMany(c => c.Low.Concat(c.High)).Select(Level), log));
            if (panels[k].Length is > 1 and <= MostNamed)
            {
                Sheet.AddLegend(plot, Edge.Right);
            }
        }

        return sheet;
    }

    public static Sheet DrawPeaks(string heading, Bins x, string state, double[][] peaks, bool log)
    {
        Bins y = Covering(
            $"peaks of {state}", peaks.SelectMany(own => own).Select(p => log ? Math.Log10(p) : p), log) with
        {
            Count = PeakRows,
        };
        int[] hits = new int[x.Count * y.Count];
        for (int i = 0; i < peaks.Length; i++)
        {
            foreach (int j in peaks[i].Select(y.CellOf).Where(j => j > 0))
            {
                (hits[j * x.Count + i], hits[(j - 1) * x.Count + i]) =
                    (hits[j * x.Count + i] + 2, hits[(j - 1) * x.Count + i] + 1);
            }
        }

        var sheet = new Sheet(heading, 1100, 820);
        MapPicture.Paste(sheet.Add(), x, y, cell => Colors.White.MixedWith(
            Colors.Black, Math.Min(1, hits[cell] * Math.Max(0.2, 4.0 / (1 + peaks[cell % x.Count].Length)))));
        return sheet;
    }

    /// <summary>A side that holds some levels, with a margin.</summary>
    public static Bins Covering(string name, IEnumerable<double> levels, bool log)
    {
        double[] finite = [.. levels.Where(double.IsFinite).DefaultIfEmpty(0)];
        double margin = 0.05 * Math.Max(finite.Max() - finite.Min(), 1e-4 * finite.Max(Math.Abs));
        margin = margin > 0 ? margin : 1;
        return new Bins(name, finite.Min() - margin, finite.Max() + margin, 1) { IsLog = log };
    }

    public static void Trace(Plot plot, Bins x, Curve curve, Func<double, double> level, Color color, bool named)
    {
        // Nulls part the curve into runs. The cells of scattered points are only empty by chance.
        int[] present = [.. Enumerable.Range(0, x.Count).Where(i => double.IsFinite(level(curve.Middle[i])))];
        foreach (int[] run in present.Select((cell, i) => (cell, i))
            .GroupBy(pair => pair.cell - pair.i, pair => pair.cell).Select(g => g.ToArray()))
        {
            double[] Along(double[] values) =>
                [.. run.Select(i => double.IsFinite(level(values[i])) ? level(values[i]) : level(curve.Middle[i]))];
            double[] places = [.. run.Select(x.Centre)];
            ScottPlot.Plottables.FillY envelope = plot.Add.FillY(places, Along(curve.Low), Along(curve.High));
            (envelope.FillColor, envelope.LineWidth) = (color.WithAlpha(0.25), 0);
            ScottPlot.Plottables.Scatter line = plot.Add.Scatter(places, Along(curve.Middle), color);
            (line.LineWidth, line.MarkerSize) = (1.8f, x.Count <= 30 ? 6 : run.Length == 1 ? 3 : 0);
            line.LegendText = named && run[0] == present[0] ? curve.Name : "";
        }
    }
}
