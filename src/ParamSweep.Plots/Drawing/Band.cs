using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>The area between two curves. Points that are not finite are left out.</summary>
internal sealed class Band(double[] xs, double[] low, double[] high, Color color, string name) : Overlay
{
    public override IEnumerable<LegendItem> LegendItems => [new LegendItem { LabelText = name, FillColor = color }];

    public override void Render(RenderPack rp)
    {
        IEnumerable<SKPoint> outline = xs.Zip(low, At).Concat(xs.Zip(high, At).Reverse());
        using var path = new SKPath();
        path.AddPoly([.. outline.Where(point => float.IsFinite(point.X + point.Y))]);
        using var ink = new SKPaint { Color = color.ToSKColor(), IsAntialias = true };
        rp.Canvas.DrawPath(path, ink);
    }
}
