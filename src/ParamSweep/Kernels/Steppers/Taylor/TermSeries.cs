using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers.Taylor;

/// <summary>
/// The coefficients of order 1 and above of some quantity. Each is traced when it is first asked for.
/// </summary>
/// <param name="rank">
/// Puts two tails in an order, so that their products are traced alike whichever comes first.
/// </param>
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

    /// <summary>A coefficient of order 1 or more, times a value that is the same for every order.</summary>
    public Real Times(Real value, int order) => Tail is null ? 0 : value * Factor * Tail[order];
}
