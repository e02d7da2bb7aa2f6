using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>
/// Many small marks of one shape and colour. They are drawn as a few paths, which keeps SVG and PDF files small.
/// </summary>
/// <param name="size">How wide a mark is, in a sheet's units.</param>
internal sealed class Marks(IReadOnlyList<Coordinates> places, MarkerShape shape, Color color, float size) : Overlay
{
    private const int MarksInPath = 200;

    public override void Render(RenderPack rp)
    {
        bool isDot = shape == MarkerShape.FilledSquare;
        float half = size / 2;
        using var ink = new SKPaint { Color = color.ToSKColor(), IsAntialias = true, IsStroke = !isDot };
        ink.StrokeWidth = 1;
        foreach (Coordinates[] some in places.Chunk(MarksInPath))
        {
            using var path = new SKPath();
            foreach (Pixel at in some.Select(Axes.GetPixel))
            {
                if (isDot)
                {
                    path.AddRect(SKRect.Create(at.X - half, at.Y - half, size, size));
                    continue;
                }

                // The two strokes of a cross, which is upright or slanted.
                (float dx, float dy) = shape == MarkerShape.Cross ? (half, 0f) : (half, half);
                path.MoveTo(at.X - dx, at.Y - dy);
                path.LineTo(at.X + dx, at.Y + dy);
                path.MoveTo(at.X + dy, at.Y - dx);
                path.LineTo(at.X - dy, at.Y + dx);
            }

            rp.Canvas.DrawPath(path, ink);
        }
    }
}
