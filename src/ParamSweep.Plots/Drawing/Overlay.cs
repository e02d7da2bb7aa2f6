using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>Something that we paint on a panel ourselves. It has no say in the range of the axes.</summary>
internal abstract class Overlay : IPlottable
{
    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public virtual IEnumerable<LegendItem> LegendItems => [];

    public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

    public abstract void Render(RenderPack rp);

    protected SKPoint At(double x, double y) => new(Axes.GetPixelX(x), Axes.GetPixelY(y));
}
