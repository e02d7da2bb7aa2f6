using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;

namespace ParamSweep.Kernels.Steppers.Taylor;

/// <summary>
/// How the states change within a step, as polynomials in u, which is the time since its start in units.
/// </summary>
/// <param name="Coefficients">By order, from 1 up, and then by state.</param>
/// <param name="UnitsPerTime">The reciprocal of that unit.</param>
internal sealed record TaylorPolynomial(IReadOnlyList<Reals> Coefficients, Real UnitsPerTime)
{
    public int Order => Coefficients.Count;

    /// <summary>The polynomials of the first so many states.</summary>
    public TaylorPolynomial First(int count) =>
        this with { Coefficients = [.. Coefficients.Select(c => c.First(count))] };

    /// <summary>
    /// A state's change from the step's start. Odd and even terms form two chains that run side by side.
    /// </summary>
    public Real Change(int i, Real u) => u * Floats.Series(u, Order, k => Coefficients[k][i]);

    /// <summary>A state's first derivative with respect to u, and half of its second, by Horner's rule.</summary>
    public (Real Slope, Real HalfBend) Derivatives(int i, Real u)
    {
        Real value = Coefficients[^1][i];
        Real slope = 0;
        Real halfBend = 0;
        for (int k = Order - 1; k >= 0; k--)
        {
            halfBend = halfBend * u + slope;
            slope = slope * u + value;
            value = k > 0 ? value * u + Coefficients[k - 1][i] : 0;
        }

        return (slope, halfBend);
    }

    /// <summary>The mean of a state's change, from the start to u.</summary>
    public Real MeanChange(int i, Real u)
    {
        // Nested, so that the factors are the same for every state.
        Real sum = 0;
        for (int k = Order; k >= 1; k--)
        {
            sum = (sum + Coefficients[k - 1][i]) * (k / (k + 1.0) * u);
        }

        return sum;
    }

    /// <summary>
    /// The size of each state's last two terms, which stands for the error. One alone may vanish by symmetry.
    /// </summary>
    public Reals LastTerms(Real u)
    {
        Real power = Raise(u, Order - 1);
        Reals last = Coefficients[^1];
        Reals lastButOne = Coefficients[^2];
        return Reals.Of(last.Count, i => power * (Real.Abs(lastButOne[i]) + u * Real.Abs(last[i])));
    }

    private static Real Raise(Real x, int power)
    {
        Real half = power < 2 ? 1 : Raise(x, power / 2);
        return power % 2 == 0 ? half * half : half * half * x;
    }
}
