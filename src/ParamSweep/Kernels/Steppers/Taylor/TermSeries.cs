using ParamSweep.Compiler;
using ParamSweep.Expressions;

namespace ParamSweep.Kernels.Steppers.Taylor;

/// <summary>The coefficients of order 1 and above of some quantity. Each is traced when it is first asked for.</summary>
/// <param name="rank">Puts two tails in an order, so that their products are traced alike whichever comes first.</param>
/// <param name="recurrence">Gives a coefficient. It may read this tail's own lower ones.</param>
internal sealed class Tail(int rank, Func<int, Real> recurrence)
{
    private readonly List<Real> known = [];

    public int Rank => rank;

    public Real this[int order]
    {
        get
        {
            while (known.Count < order)
            {
                known.Add(recurrence(known.Count + 1));
            }

            return known[order - 1];
        }
    }
}

/// <summary>
/// The Taylor series of one term of the equations. Terms that differ by a fixed factor or offset share one tail, so
/// that a product such as prey × predator is worked out once, however each equation scales it.
/// </summary>
/// <param name="Value">The coefficient of order 0, as the formula was written.</param>
/// <param name="Tail">Null for a term that does not move within a step.</param>
internal sealed record TermSeries(Real Value, Real Factor, Tail? Tail)
{
    public Real this[int order]
    {
        get
        {
            if (order == 0)
            {
                return Value;
            }

            return Tail is null ? 0 : Factor * Tail[order];
        }
    }

    public static TermSeries Fixed(Real value) => new(value, 0, null);

    /// <summary>A coefficient of the product of two series.</summary>
    public static Real Product(TermSeries a, TermSeries b, int order)
    {
        if (order == 0)
        {
            return a.Value * b.Value;
        }

        return InnerProduct(a, b, order) + a.Value * b.Factor * b.Unscaled(order) + b.Value * a.Factor * a.Unscaled(order);
    }

    /// <summary>The same, without the two terms that hold a coefficient of order 0.</summary>
    public static Real InnerProduct(TermSeries a, TermSeries b, int order)
    {
        if (a.Tail is null || b.Tail is null)
        {
            return 0;
        }

        if (a.Tail == b.Tail)
        {
            return 2 * a.Factor * b.Factor * HalfSquare(a.Tail, order);
        }

        Real sum = a.Tail.Rank < b.Tail.Rank ? Convolve(a.Tail, b.Tail, order) : Convolve(b.Tail, a.Tail, order);
        return a.Factor * b.Factor * sum;
    }

    /// <summary>Sums from the middle outwards: the newest coefficients come last, so little has to wait for them.</summary>
    private static Real Convolve(Tail a, Tail b, int order)
    {
        Real sum = 0;
        foreach (int j in Enumerable.Range(1, order - 1).OrderBy(j => Math.Abs(2 * j - order)))
        {
            sum += a[j] * b[order - j];
        }

        return sum;
    }

    /// <summary>Half of a tail's convolution with itself, in which each product stands twice.</summary>
    private static Real HalfSquare(Tail a, int order)
    {
        Real sum = order % 2 == 0 ? 0.5 * (a[order / 2] * a[order / 2]) : 0;
        for (int j = (order - 1) / 2; j >= 1; j--)
        {
            sum += a[j] * a[order - j];
        }

        return sum;
    }

    private Real Unscaled(int order) => Tail is null ? 0 : Tail[order];
}
