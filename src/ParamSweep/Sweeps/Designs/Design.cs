using System.Numerics;

namespace ParamSweep.Sweeps.Designs;

/// <summary>Points spread over a box by a rule, each from its index alone.</summary>
internal abstract class Design(long count, IReadOnlyList<Axis> axes) : PointSet(count)
{
    public override void Fill(int dimension, ReadOnlySpan<long> points, Span<double> values)
    {
        for (int i = 0; i < points.Length; i++)
        {
            bool repeatsPoint = i > 0 && points[i] == points[i - 1];
            values[i] = repeatsPoint ? values[i - 1] : axes[dimension].At(Share(dimension, points[i]));
        }
    }

    /// <summary>How far along an axis a point lies, in [0, 1).</summary>
    public abstract double Share(int dimension, long point);

    /// <summary>The bits that the points' indices take.</summary>
    protected int IndexBits => 64 - BitOperations.LeadingZeroCount((ulong)Count - 1);
}

/// <summary>Independent, uniform points.</summary>
internal sealed class RandomDesign(long count, IReadOnlyList<Axis> axes, ulong seed) : Design(count, axes)
{
    public override double Share(int dimension, long point) => Hash.Share(Hash.Of(Hash.Of(seed, dimension), point));
}
