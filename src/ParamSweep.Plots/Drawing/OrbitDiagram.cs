using ParamSweep.Plots.Reduction;
using ParamSweep.Sweeps;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws a state's peaks, its troughs or both along one axis, under the regimes.</summary>
internal static class OrbitDiagram
{
    /// <summary>Of the dots that fall within one of this many rows of a panel, one is drawn.</summary>
    private const int Resolution = 700;

    /// <summary>Dots are made larger where there are fewer cells than this, so that they still form lines.</summary>
    private const float CellsOfSmallestDots = 400;

    public static Sheet Draw(
        Selection all, Facet[] facets, Bins x, int state, PlotRequest request, CancellationToken token)
    {
        List<(string Name, Color Color, double[][][] Heights)> kinds = [];
        double[][][] Gather(bool troughs) =>
            [.. facets.Select(facet => Peaks.Gather(facet.Rows, x, state, token, troughs))];
        if (request.Orbits)
        {
            kinds.Add(("peaks", Colors.Black, Gather(troughs: false)));
        }

        if (request.Troughs)
        {
            kinds.Add(("troughs", request.Orbits ? Palette.Line(0) : Colors.Black, Gather(troughs: true)));
        }

        int columns = Sheet.ColumnsFor(facets.Length);
        int rows = (facets.Length + columns - 1) / columns;
        var sheet = new Sheet(
            $"{all.Sweep.Name}: orbit diagram", Math.Max(690, 200 + 260 * columns), Math.Max(440, 250 * rows), request)
        {
            Caption = string.Join(", ", all.Conditions),
        };
        string name = sheet.Wording.Of(all.Sweep.System.States[state].Name);
        Bins y = CurvePicture.CoveringValues(
            $"{name}, {string.Join(" and ", kinds.Select(kind => kind.Name))}",
            kinds.SelectMany(kind => kind.Heights).SelectMany(facet => facet).SelectMany(cell => cell), request.Log);
        float size = Math.Clamp(CellsOfSmallestDots / x.Count, 1, 3);
        foreach ((int f, Panel panel) in sheet.Add(facets.Length, columns).Index())
        {
            panel.Title = sheet.Wording.Of(facets[f]);
            panel.X = x;
            panel.Y = RegimeStrip.WithRoom(y, all, rows);
            panel.Plot.HideGrid();
            foreach ((_, Color color, double[][][] heights) in kinds)
            {
                List<Coordinates> dots = Dots(x, y with { Count = Resolution }, heights[f]);
                panel.Plot.Add.Plottable(new Marks(dots, MarkerShape.FilledSquare, color.WithAlpha(0.85), size));
            }

            ContourLines.Across(panel, facets[f].Rows, request);
            RegimeStrip.Draw(sheet, panel, facets[f].Rows, y.High);
        }

        sheet.Key.EndGroup();
        foreach ((string kind, Color color, _) in kinds.Count > 1 ? kinds : [])
        {
            sheet.Key.AddMark(kind, new MarkerStyle(MarkerShape.FilledSquare, 3, color));
        }

        return sheet;
    }

    private static List<Coordinates> Dots(Bins x, Bins y, double[][] heights) =>
    [
        .. from cell in Enumerable.Range(0, x.Count)
           from height in heights[cell].DistinctBy(y.CellOf)
           where y.CellOf(height) >= 0
           select new Coordinates(x.Centre(cell), y.Place(height)),
    ];
}
