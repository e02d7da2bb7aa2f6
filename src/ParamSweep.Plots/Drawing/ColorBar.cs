using ParamSweep.Plots.Reduction;
using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>The labelled scale that stands beside a map of numbers.</summary>
internal sealed class ColorBar(Shading shading, string label)
{
    private const float BarWidth = 14;
    private const float TickLength = 4;
    private const float Gap = 4;
    private const int Steps = 128;

    /// <summary>The width of the bar with its ticks and label, when it is so tall.</summary>
    public float Width(float height) =>
        LabelOffset(height) + Lettering.Label.Wrap(label, height).Count * Lettering.Label.LineHeight;

    public void Draw(SKCanvas canvas, float left, float top, float bottom)
    {
        float height = bottom - top;
        using var ink = new SKPaint();

        // Each colour runs to the top, under the later ones, so that no viewer shows seams.
        for (int step = 0; step < Steps; step++)
        {
            ink.Color = shading.Colormap.GetColor((step + 0.5) / Steps).ToSKColor();
            canvas.DrawRect(left, top, BarWidth, height * (Steps - step) / Steps, ink);
        }

        using var pen = new SKPaint { Color = SKColors.Black, IsStroke = true, StrokeWidth = 1, IsAntialias = true };
        canvas.DrawRect(left, top, BarWidth, height, pen);
        float right = left + BarWidth;
        foreach ((double place, string text) in Marks(height))
        {
            float y = bottom - height * (float)((place - shading.Low) / (shading.High - shading.Low));
            canvas.DrawLine(right, y, right + TickLength, y, pen);
            Lettering.Small.Write(
                canvas, [text], right + TickLength + Gap, y - 0.65f * Lettering.Small.Size, SKTextAlign.Left);
        }

        Lettering.Label.WriteUpright(
            canvas, Lettering.Label.Wrap(label, height), left + LabelOffset(height), (top + bottom) / 2);
    }

    private float LabelOffset(float height) => BarWidth + TickLength + 2 * Gap
        + Marks(height).Select(tick => Lettering.Small.Width(tick.Label)).DefaultIfEmpty(0).Max();

    private IEnumerable<(double Place, string Label)> Marks(float height) =>
        Ticks.Fitting(new Bins("", shading.Low, shading.High, 1) { IsLog = shading.IsLog }, height, Edge.Right)
            .Where(tick => !shading.IsWhole || shading.IsLog || double.IsInteger(Math.Round(tick.Place, 9)));
}
