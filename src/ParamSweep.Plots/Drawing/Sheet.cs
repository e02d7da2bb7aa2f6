using System.Text;
using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>A page of panels under one heading, saved as PNG or SVG.</summary>
internal sealed class Sheet
{
    private const int HeadingHeight = 44;
    private const float TextSize = 15;

    private readonly int width;
    private readonly int height;
    private readonly string heading;
    private readonly List<(Plot Plot, PixelRect Place)> panels = [];

    public Sheet(string heading, int width, int height)
    {
        Typeface.Install();
        (this.heading, this.width, this.height) = (heading, width, height);
    }

    /// <summary>Refuses a path that no picture can be saved to.</summary>
    public static void Check(string path)
    {
        bool isUnnamedStream = OutputPath.IsStream(path) && !OutputPath.HasFileEnding(path);
        if (!(IsPicture(path) || isUnnamedStream) || Directory.Exists(path))
        {
            throw new InputException($"'{path}' is not a picture's name.", "Give a .png or .svg file.");
        }

        OutputPath.CheckFolderOf(path);
    }

    public static bool IsPicture(string path) => Path.GetExtension(path).ToUpperInvariant() is ".PNG" or ".SVG";

    /// <summary>Shows a side's range with round ticks.</summary>
    public static void Span(IAxis axis, Bins side)
    {
        (axis.Min, axis.Max, axis.Label.Text) = (side.Low, side.High, side.Column);
        Ticks.Set(axis, Ticks.Of(side));
    }

    /// <summary>Puts the legend beside the data, where it hides none.</summary>
    public static void AddLegend(Plot plot, Edge edge)
    {
        ScottPlot.Panels.LegendPanel panel = plot.ShowLegend(edge);
        panel.Padding = new PixelPadding(8, 4);
        (plot.Legend.FontSize, plot.Legend.OutlineWidth, plot.Legend.ShadowColor) =
            (TextSize - 1, 0, Colors.Transparent);
        plot.Legend.Orientation = edge == Edge.Right ? Orientation.Vertical : Orientation.Horizontal;
    }

    public static void Style(IAxis axis)
    {
        (axis.Label.FontSize, axis.TickLabelStyle.FontSize) = (TextSize + 1, TextSize - 1);
        axis.Label.Bold = false;
    }

    /// <summary>Adds a panel, whose edges are given as shares of the page.</summary>
    public Plot Add(double left = 0, double right = 1, double top = 0, double bottom = 1)
    {
        var plot = new Plot();
        Style(plot.Axes.Left);
        Style(plot.Axes.Bottom);
        (plot.Axes.Left.MinimumSize, plot.Axes.Right.MinimumSize, plot.Axes.Top.MinimumSize) = (84, 20, 10);
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        float Down(double share) => (float)Math.Round(HeadingHeight + share * (height - HeadingHeight));
        panels.Add((plot,
            new PixelRect((float)Math.Round(left * width), (float)Math.Round(right * width), Down(bottom), Down(top))));
        return plot;
    }

    /// <param name="standardOutput">Takes the picture if the path names standard output.</param>
    public void Save(string path, Stream? standardOutput = null)
    {
        byte[] bytes = Encode(asSvg: path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase));
        OutputFile.Write(path, standardOutput, stream => stream.Write(bytes));
    }

    private byte[] Encode(bool asSvg)
    {
        using var bytes = new MemoryStream();
        if (asSvg)
        {
            using (SKCanvas canvas = SKSvgCanvas.Create(new SKRect(0, 0, width, height), bytes))
            {
                Draw(canvas);
            }

            return Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(bytes.ToArray())
                .Replace($"font-family=\"{Typeface.Family}\"", $"font-family=\"{Typeface.Family}, sans-serif\""));
        }

        using var surface = SKSurface.Create(new SKImageInfo(width, height));
        Draw(surface.Canvas);
        using SKImage image = surface.Snapshot();
        return image.Encode(SKEncodedImageFormat.Png, 100).ToArray();
    }

    private void Draw(SKCanvas canvas)
    {
        using var ink = new SKPaint { Color = SKColors.White, IsAntialias = true };
        canvas.DrawRect(0, 0, width, height, ink);
        foreach ((Plot plot, PixelRect place) in panels)
        {
            plot.Render(canvas, place);
        }

        ink.Color = SKColors.Black;
        using var font = new SKFont(Fonts.GetTypeface(Typeface.Family, false, false), TextSize + 3);
        font.Size *= Math.Clamp((width - 40) / font.MeasureText(heading), 0.65f, 1);
        int fits = font.BreakText(heading, width - 30);
        canvas.DrawText(
            fits < heading.Length
                ? $"{heading[..(fits - 1)]}…"
                : heading, width / 2f, 30, SKTextAlign.Center, font, ink);
    }
}
