using ParamSweep.Plots.Reduction;
using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws a map, with a legend for categories or a colour bar for numbers.</summary>
internal static class MapPicture
{
    /// <summary>The most cells along a side: a little over the pixels that it has.</summary>
    public const int Side = 1000;

    public static Sheet Draw(Map map, string name, bool log)
    {
        var shading = new Shading(map, log);
        string subject = map.IsShare && map.Color.Name == "extinct" ? "chance of extinction" : map.Color.Name;
        var sheet = new Sheet(
            $"{name}: {subject}{(map.Caption.Length > 0 ? $" ({map.Caption})" : "")}", 1000, map.Y is null ? 320 : 820);
        Plot plot = sheet.Add();
        Bins y = map.Y ?? new Bins("", 0, 1, 1) { Listed = [] };
        Paste(plot, map.X, y, shading.OfCell);
        if (!map.IsCategorical)
        {
            ScottPlot.Panels.ColorBar bar = plot.Add.ColorBar(shading);
            Sheet.Style(bar.Axis);
            (bar.Width, bar.MinimumSize) = (22, 110);
            Ticks.Set(bar.Axis, Ticks.Of(shading.Low, shading.High, shading.IsLog));
        }

        if (shading.Key.Count > 0)
        {
            plot.Legend.ManualItems.AddRange(
                shading.Key.Take(32).Select(item => new LegendItem { LabelText = item.Label, FillColor = item.Color }));
            Sheet.AddLegend(plot, map.IsCategorical ? Edge.Right : Edge.Bottom);
        }

        return sheet;
    }

    /// <summary>Fills a panel with cells, counted from the lower left.</summary>
    public static void Paste(Plot plot, Bins x, Bins y, Func<int, Color> colorOf)
    {
        // Cells are enlarged here, since viewers of SVG would blur them.
        (int across, int down) = (Math.Max(1, Side / x.Count), Math.Max(1, Side / y.Count));
        SKColor[] cells = [.. Enumerable.Range(0, x.Count * y.Count).Select(cell => colorOf(cell).ToSKColor())];
        var bitmap = new SKBitmap(x.Count * across, y.Count * down);
        int width = bitmap.Width;
        bitmap.Pixels = [.. Enumerable.Range(0, width * bitmap.Height)
            .Select(pixel => cells[(y.Count - 1 - pixel / width / down) * x.Count + pixel % width / across])];
        plot.Add.ImageRect(new Image(bitmap), new CoordinateRect(x.Low, x.High, y.Low, y.High))
            .AntiAlias = false;
        plot.HideGrid();
        Sheet.Span(plot.Axes.Bottom, x);
        Sheet.Span(plot.Axes.Left, y);
    }
}
