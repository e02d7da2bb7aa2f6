using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>Arrowheads along a path, which show the way that it runs.</summary>
internal sealed class Arrows(IReadOnlyList<double> xs, IReadOnlyList<double> ys, Color color) : Overlay
{
    private const int Most = 5;
    private const float Length = 9;

    /// <summary>An arrow stands at least this share of the panel's size from the start and from every other.</summary>
    private const float Spacing = 0.33f;

    public override void Render(RenderPack rp)
    {
        using var ink = new SKPaint { Color = color.ToSKColor(), IsAntialias = true };
        float spacing = Spacing * Math.Min(rp.DataRect.Width, rp.DataRect.Height);
        List<SKPoint> taken = [At(0)];
        for (int k = 1; k < xs.Count && taken.Count <= Most; k++)
        {
            SKPoint at = At(k);
            SKPoint way = at - At(k - 1);
            if (way.Length > 0 && float.IsFinite(way.Length) && taken.Min(other => (at - other).Length) > spacing)
            {
                taken.Add(at);
                var along = new SKPoint(way.X / way.Length * Length / 2, way.Y / way.Length * Length / 2);
                var aside = new SKPoint(-0.75f * along.Y, 0.75f * along.X);
                using var head = new SKPath();
                head.AddPoly([at + along, at - along + aside, at - along - aside]);
                rp.Canvas.DrawPath(head, ink);
            }
        }
    }

    private SKPoint At(int k) => At(xs[k], ys[k]);
}
