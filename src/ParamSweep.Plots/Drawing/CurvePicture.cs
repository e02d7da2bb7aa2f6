using ParamSweep.Plots.Reduction;
using ParamSweep.Sweeps;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>
/// Draws what changes along one axis, under its regimes: one column, or the states as a bifurcation diagram.
/// </summary>
internal static class CurvePicture
{
    /// <summary>Up to this many curves have a panel each, since their sizes may be far apart.</summary>
    private const int MostPanels = 4;

    private const int MostNamed = 8;

    /// <summary>A curve of up to this many cells has a point at each.</summary>
    private const int FewCells = 30;

    /// <summary>A curve that spans this many powers of ten is drawn logarithmically unasked.</summary>
    private const double WideDecades = 6;

    /// <summary>The line of each stability.</summary>
    private static readonly Dictionary<string, LinePattern> Patterns = new()
    {
        ["neutral"] = new([1.5f, 3], 0, "dotted"),
        ["unstable"] = new([6, 4], 0, "dashed"),
    };

    public static Sheet DrawColumn(Selection all, Facet[] facets, Bins x, string column, PlotRequest request)
    {
        bool isShare = all.Column(column).Type == Results.ColumnType.Flag;
        string subject = new Wording(request).Subject(all.Column(column), isShare);
        Curve[][] curves =
            [.. facets.Select(facet => new[] { Curve.Of(facet.Rows, x, column) with { Name = subject } })];
        return Draw($"{all.Sweep.Name}: {subject}", all, facets, x, curves, request, withEquilibria: false);
    }

    /// <param name="states">Each state's mean and range, or else its final value.</param>
    public static Sheet DrawStates(Selection all, Facet[] facets, Bins x, CurveColumns[] states, PlotRequest request)
    {
        Curve[][] curves = [.. facets.Select(facet => Curve.Gather(facet.Rows, x, states))];
        string subject = states[0].Low == states[0].High ? "final values" : "mean and range";
        bool withEquilibria = states.Length <= MostPanels;
        return Draw($"{all.Sweep.Name}: {subject}", all, facets, x, curves, request, withEquilibria);
    }

    /// <summary>A side that holds some levels, with a margin.</summary>
    public static Bins Covering(string name, IEnumerable<double> levels, bool log)
    {
        double[] finite = [.. levels.Where(double.IsFinite).DefaultIfEmpty(0)];
        double margin = 0.05 * Math.Max(finite.Max() - finite.Min(), 1e-4 * finite.Max(Math.Abs));
        margin = margin > 0 ? margin : 1;
        return new Bins(name, finite.Min() - margin, finite.Max() + margin, 1) { IsLog = log };
    }

    /// <summary>A side that holds some values, or their logarithms.</summary>
    public static Bins CoveringValues(string name, IEnumerable<double> values, bool log) =>
        Covering(name, log ? values.Select(Math.Log10) : values, log);

    /// <summary>Draws a curve in its band. Nulls part it into runs.</summary>
    public static void Trace(Panel panel, Curve curve, Color color, string name, string bandName = "")
    {
        (Bins x, Bins y) = (panel.X, panel.Y);
        bool hasBand = curve.HasBand;
        IEnumerable<int> present = Enumerable.Range(0, x.Count).Where(i => double.IsFinite(y.Place(curve.Middle[i])));
        foreach (var run in present.Index().GroupBy(each => each.Item - each.Index, each => each.Item))
        {
            // A band that reaches 0 runs off the bottom of a logarithmic side.
            double[] Along(double[] values) => [.. run.Select(i => double.MaxNumber(y.Place(values[i]), y.Low))];
            double[] places = [.. run.Select(cell => x.Centre(cell))];
            if (hasBand)
            {
                panel.Band(places, Along(curve.Low), Along(curve.High), color.WithAlpha(0.25), bandName);
            }

            panel.Line(places, Along(curve.Middle), color, name, width: 1.6f);
            if (x.Count <= FewCells || places.Length == 1)
            {
                panel.Points(places, Along(curve.Middle), color, "", size: x.Count <= FewCells ? 5 : 2.5f);
            }
        }
    }

    /// <param name="curves">By facet, and then by column or state.</param>
    private static Sheet Draw(
        string heading, Selection all, Facet[] facets, Bins x, Curve[][] curves, PlotRequest request,
        bool withEquilibria)
    {
        int count = curves[0].Length;
        int stacked = count <= MostPanels ? count : 1;
        int columns = stacked > 1 ? facets.Length : Sheet.ColumnsFor(facets.Length);
        int rows = stacked * ((facets.Length + columns - 1) / columns);
        var sheet = new Sheet(heading, Math.Max(625, 200 + 220 * columns), Math.Max(380, 50 + 150 * rows), request)
        {
            Caption = string.Join(", ", all.Conditions),
        };
        bool log = request.Log || curves.SelectMany(own => own).All(IsWide);
        Panel[] panels = sheet.Add(stacked * facets.Length, columns);
        for (int k = 0; k < stacked; k++)
        {
            System.Range shown = stacked == count ? k..(k + 1) : ..;
            string name = stacked == count ? curves[0][k].Name : "";
            List<Branch>[] branches =
                [.. facets.Select(facet => withEquilibria ? Branch.Gather(facet.Rows, x, name) : [])];
            IEnumerable<double> values = curves.SelectMany(own => own[shown])
                .SelectMany(curve => curve.Low.Concat(curve.High))
                .Concat(branches.SelectMany(own => own).SelectMany(branch => branch.Values));
            Bins y = CoveringValues(name, values, log);
            foreach ((int f, Facet facet) in facets.Index())
            {
                Panel panel = panels[k * facets.Length + f];
                panel.X = x;
                panel.Y = k == 0 ? RegimeStrip.WithRoom(y, all, rows) : y;
                DrawCurves(panel, curves[f][shown], sheet.Wording);
                branches[f].ForEach(branch => DrawBranch(panel, branch));
                ContourLines.Across(panel, facet.Rows, request);
                if (k == 0)
                {
                    panel.Title = sheet.Wording.Of(facet);
                    RegimeStrip.Draw(sheet, panel, facet.Rows, y.High);
                }
            }
        }

        return sheet;
    }

    private static void DrawCurves(Panel panel, Curve[] curves, Wording wording)
    {
        if (curves is [var only])
        {
            Trace(panel, only, Palette.Line(0), only.HasBand ? "mean" : "", "range");
            return;
        }

        foreach ((int i, Curve curve) in curves.Index())
        {
            Trace(panel, curve, Palette.Line(i), curves.Length <= MostNamed ? wording.Of(curve.Name) : "");
        }
    }

    private static void DrawBranch(Panel panel, Branch branch)
    {
        double[] heights = [.. branch.Values.Select(panel.Y.Place)];
        if (heights.Count(double.IsFinite) > 1)
        {
            panel.Line(branch.Places, heights, Colors.Black, $"{branch.Stability} equilibrium", width: 1.6f)
                .LinePattern = Patterns.GetValueOrDefault(branch.Stability, LinePattern.Solid);
        }
        else if (double.IsFinite(heights[0]))
        {
            panel.Points([branch.Places[0]], [heights[0]], Colors.Black, "", size: 3).MarkerShape =
                branch.Stability == "stable" ? MarkerShape.FilledCircle : MarkerShape.OpenCircle;
        }
    }

    /// <summary>Whether a positive curve spans many decades, and is large in only a part of them.</summary>
    private static bool IsWide(Curve curve)
    {
        double[] levels = [.. curve.Middle.Where(double.IsFinite).Select(Math.Log10).Order()];
        return levels.Length > 0 && !curve.Low.Any(value => value <= 0)
            && levels[^1] - levels[0] > WideDecades
            && levels[^1] - levels[levels.Length / 2] > WideDecades / 2;
    }
}
