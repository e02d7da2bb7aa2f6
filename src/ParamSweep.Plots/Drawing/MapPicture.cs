using ParamSweep.Plots.Reduction;
using ParamSweep.Sweeps;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws a map or its facets, with contours, a key, and a colour bar for numbers.</summary>
internal static class MapPicture
{
    /// <summary>Along a side of a whole page, there are up to this many marks of troubled rows.</summary>
    private const int MostMarks = 36;

    /// <param name="maps">One for each facet, all over the same cells.</param>
    public static Sheet Draw(Facet[] facets, Map[] maps, PlotRequest request)
    {
        Map first = maps[0];
        Sweep sweep = facets[0].Rows.Sweep;
        var wording = new Wording(request);
        string subject = wording.Subject(first.Color, first.IsShare);
        int columns = first.Y is null ? 1 : Sheet.ColumnsFor(maps.Length);
        int rows = (maps.Length + columns - 1) / columns;
        (float width, float height) = (first.Y, maps.Length) switch
        {
            (null, _) => (625, 70 + 70 * rows),
            (_, 1) => (625, 450),
            _ => (230 + 230 * columns, 50 + 230 * rows),
        };
        var sheet = new Sheet($"{sweep.Name}: {subject}", width, height, request);
        var shading = new Shading(maps, request.Log, wording);
        sheet.Bar = shading.HasBar ? new ColorBar(shading, subject) : null;
        sheet.Key.Heading = shading.HasBar ? "" : subject;
        foreach ((string label, Color color) in shading.Key)
        {
            sheet.Key.Add(label, color);
        }

        // Dots all over a map would say no more than a sentence does. Random rows and fitted ones need not settle.
        double unsettled = first.Color.Name == "regime" ? 0 : UnsettledShare(maps);
        bool isSaid = unsettled == 1 || sweep.System.IsRandom || first.Color.Name == Selection.Misfit;
        string note = isSaid && unsettled > 0 ? $"unsettled rows in {Math.Max(0.01, unsettled):0%} of cells" : "";
        sheet.Caption = string.Join("; ", new[] { first.CaptionBeside(facets[0].Slice), note }.Except([""]));
        Trouble[] marked = isSaid ? [Trouble.Diverged, Trouble.Failed] : Enum.GetValues<Trouble>()[1..];
        foreach ((Panel panel, Facet facet, Map map) in sheet.Add(maps.Length, columns).Zip(facets, maps))
        {
            panel.Title = wording.Of(facet);
            panel.X = map.X;
            panel.Y = map.Y ?? new Bins("", 0, 1, 1) { Listed = [] };
            panel.Plot.HideGrid();
            panel.Paste(panel.X, panel.Y, cell => shading.OfCell(map, cell));
            foreach (Trouble trouble in marked)
            {
                Mark(sheet.Key, panel, map, shading, trouble, MostMarks / columns);
            }

            if (map.Y is null)
            {
                ContourLines.Across(panel, facet.Rows, request);
            }
            else
            {
                ContourLines.Over(panel, facet.Rows, request);
            }
        }

        return sheet;
    }

    private static double UnsettledShare(Map[] maps) =>
        (double)maps.Sum(map => map.Troubles.Count(trouble => trouble == Trouble.Unsettled))
            / maps.Sum(map => map.Rows.Count(row => row >= 0));

    /// <summary>
    /// Marks the cells with a trouble that their colour does not show. Small cells are taken in blocks, and each block
    /// has a mark on its troubled cell nearest the middle, so that even one such row can be seen.
    /// </summary>
    private static void Mark(Key key, Panel panel, Map map, Shading shading, Trouble trouble, int most)
    {
        (Bins x, Bins y) = (panel.X, panel.Y);
        int across = (x.Count + most - 1) / most;
        int up = (y.Count + most - 1) / most;
        Color own = Palette.Of(trouble);
        bool IsOnItsColor(int cell) => shading.OfCell(map, cell) == own;
        bool IsShownByColor(int cell) => map.Color.Name == "regime" && IsOnItsColor(cell);
        double OffMiddle(int cell) =>
            Math.Abs(cell % x.Count % across - across / 2) + Math.Abs(cell / x.Count % up - up / 2);
        int[] cells =
        [
            .. Enumerable.Range(0, map.Troubles.Length)
                .Where(cell => map.Troubles[cell] == trouble && !IsShownByColor(cell))
                .GroupBy(cell => (cell % x.Count / across, cell / x.Count / up))
                .Select(block => block.MinBy(OffMiddle)),
        ];
        (MarkerShape shape, float size) = trouble switch
        {
            Trouble.Unsettled => (MarkerShape.FilledSquare, 1.8f),
            Trouble.Diverged => (MarkerShape.Eks, 4f),
            _ => (MarkerShape.Cross, 5f),
        };
        foreach (var alike in cells.GroupBy(cell => Palette.Against(shading.OfCell(map, cell))))
        {
            Coordinates[] places =
                [.. alike.Select(cell => new Coordinates(x.Centre(cell % x.Count), y.Centre(cell / x.Count)))];
            panel.Plot.Add.Plottable(new Marks(places, shape, alike.Key, size));
        }

        if (cells.Length > 0)
        {
            bool isFilled = map.IsBroken.Where((_, cell) => map.Troubles[cell] == trouble).Contains(true);
            string name = map.Color.Name == "regime" ? $"some rows {Labels.Of(trouble)}" : Labels.Of(trouble);
            key.AddMark(name, new MarkerStyle(shape, size + 1.5f, isFilled ? Colors.White : Colors.Black));
        }
    }
}
