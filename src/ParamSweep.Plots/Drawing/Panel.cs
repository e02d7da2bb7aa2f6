using ParamSweep.Plots.Reduction;
using ScottPlot;
using ScottPlot.Plottables;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>One pair of axes and what is drawn in it. What has a name gets an entry in the sheet's key.</summary>
internal sealed class Panel
{
    /// <summary>The most cells along a side of an image: a little over the pixels that it usually has.</summary>
    public const int MostCells = 1000;

    public Panel()
    {
        Plot.FigureBackground.Color = Colors.Transparent;
        Plot.RenderManager.ClearCanvasBeforeEachRender = false;
        Plot.HideLegend();
        Plot.Grid.MajorLineColor = Colors.Black.WithAlpha(0.07);
        Plot.Axes.Left.TickLabelStyle.FontSize = Lettering.Small.Size;
        Plot.Axes.Bottom.TickLabelStyle.FontSize = Lettering.Small.Size;
    }

    public Plot Plot { get; } = new();

    public string Title { get; set; } = "";

    public Bins X { get; set; } = new("", 0, 1, 1);

    public Bins Y { get; set; } = new("", 0, 1, 1);

    /// <summary>Names up the side, in place of round numbers.</summary>
    public (double Place, string Label)[]? NamedRows { get; set; }

    /// <summary>A line, which is broken wherever a height is not finite.</summary>
    public Scatter Line(IEnumerable<double> xs, IEnumerable<double> ys, Color color, string name, float width = 1.4f)
    {
        double[] heights = [.. ys.Select(y => double.IsFinite(y) ? y : double.NaN)];
        Scatter line = Plot.Add.ScatterLine(xs.ToArray(), heights, color);
        line.LineWidth = width;
        line.LegendText = name;
        return line;
    }

    public Scatter Points(IEnumerable<double> xs, IEnumerable<double> ys, Color color, string name, float size)
    {
        Scatter points = Plot.Add.ScatterPoints(xs.ToArray(), ys.ToArray(), color);
        points.MarkerSize = size;
        points.LegendText = name;
        return points;
    }

    public void Band(double[] xs, double[] low, double[] high, Color color, string name) =>
        Plot.Add.Plottable(new Band(xs, low, high, color, name));

    /// <summary>Tints the panel's whole height between two places.</summary>
    public void Tint(double left, double right, Color color, string name) =>
        Band([left, right], [Y.Low, Y.Low], [Y.High, Y.High], color, name);

    /// <summary>A line over the panel's whole height.</summary>
    public Scatter Upright(double place, Color color, string name) =>
        Line([place, place], [Y.Low, Y.High], color, name, width: 1.2f);

    /// <summary>A line over the panel's whole width.</summary>
    public Scatter Level(double place, Color color, string name) =>
        Line([X.Low, X.High], [place, place], color, name, width: 1);

    /// <summary>Fills a part of the panel with cells, counted from the lower left.</summary>
    /// <param name="height">About how many pixels tall the image is.</param>
    public void Paste(Bins x, Bins y, Func<int, Color> colorOf, int height = MostCells)
    {
        // Cells are enlarged here, since viewers of SVG and PDF would blur them.
        int across = Math.Max(1, MostCells / x.Count);
        int down = Math.Max(1, height / y.Count);
        int width = x.Count * across;
        var pixels = new SKColor[width * y.Count * down];
        for (int cell = 0; cell < x.Count * y.Count; cell++)
        {
            (int j, int i) = Math.DivRem(cell, x.Count);
            SKColor color = colorOf(cell).ToSKColor();
            for (int line = (y.Count - 1 - j) * down; line < (y.Count - j) * down; line++)
            {
                Array.Fill(pixels, color, line * width + i * across, across);
            }
        }

        var bitmap = new SKBitmap(width, y.Count * down) { Pixels = pixels };
        Plot.Add.ImageRect(new Image(bitmap), new CoordinateRect(x.Low, x.High, y.Low, y.High)).AntiAlias = false;
    }

    public (double Place, string Label)[] SideTicks(float height) => NamedRows ?? Ticks.Fitting(Y, height, Edge.Left);

    /// <param name="numbersX">Whether the ticks along the bottom have their numbers.</param>
    public void Draw(SKCanvas canvas, PixelRect page, PixelRect data, bool numbersX, bool numbersY)
    {
        Plot.Axes.SetLimits(X.Low, X.High, Y.Low, Y.High);
        Ticks.Set(Plot.Axes.Bottom, Ticks.Fitting(X, data.Width, Edge.Bottom), numbersX);
        Ticks.Set(Plot.Axes.Left, SideTicks(data.Height), numbersY);
        Plot.Layout.Fixed(data);

        // Plot.Render may paint more than once, which darkens what is translucent and doubles a vector file.
        using var pack = new RenderPack(Plot, page, canvas);
        foreach (IRenderAction action in Plot.RenderManager.RenderActions)
        {
            pack.CanvasState.Save();
            action.Render(pack);
            pack.CanvasState.RestoreAll();
        }
    }
}
