using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers.Taylor;

/// <summary>
/// The convolutions of pairs of tails, which are most of an expansion's work. Those of one order read only lower
/// orders, so they are traced side by side: their chains of additions then overlap, and share what they load.
/// </summary>
internal sealed class Convolutions
{
    private readonly List<(Tail A, Tail B)> pairs = [];
    private readonly Dictionary<(Tail A, Tail B), Real> sums = [];
    private int tracedOrder;

    /// <summary>A coefficient of the product of two series, without the two terms that hold one of order 0.</summary>
    public Real InnerProduct(TermSeries a, TermSeries b, int order)
    {
        if (a.Tail is null || b.Tail is null)
        {
            return 0;
        }

        (Tail, Tail) pair = a.Tail.Rank < b.Tail.Rank ? (a.Tail, b.Tail) : (b.Tail, a.Tail);
        if (order == 1)
        {
            // There is nothing to sum yet, but every pair is met here first.
            pairs.Add(pair);
            return 0;
        }

        if (order != tracedOrder)
        {
            Trace(order);
        }

        return (a.Tail == b.Tail ? 2 : 1) * a.Factor * b.Factor * sums[pair];
    }

    /// <summary>A square holds each product twice, so half of it is summed.</summary>
    private static Real Term(Tail a, Tail b, int j, int order)
    {
        if (a != b || 2 * j < order)
        {
            return a[j] * b[order - j];
        }

        return 2 * j == order ? 0.5 * (a[j] * a[j]) : 0;
    }

    /// <summary>
    /// Sums from the middle outwards: the newest coefficients come last, so little has to wait for them.
    /// </summary>
    private void Trace(int order)
    {
        tracedOrder = order;
        sums.Clear();
        foreach (int j in Enumerable.Range(1, order - 1).OrderBy(j => Math.Abs(2 * j - order)))
        {
            foreach ((Tail a, Tail b) in pairs.Distinct().OrderBy(pair => pair.A.Rank))
            {
                sums[(a, b)] = sums.GetValueOrDefault((a, b), 0) + Term(a, b, j, order);
            }
        }
    }
}
