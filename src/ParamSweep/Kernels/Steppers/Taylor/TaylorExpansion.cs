using ParamSweep.Compiler;
using ParamSweep.Expressions;

namespace ParamSweep.Kernels.Steppers.Taylor;

/// <summary>
/// Expands the solution in a Taylor series, by automatic differentiation of the model's own formulas.
/// </summary>
internal static class TaylorExpansion
{
    /// <summary>Stores the states' coefficients, each as soon as it is known.</summary>
    /// <param name="unit">
    /// The series is in powers of the time over this, which should be about a step. Its coefficients then stay near
    /// the size of the state, and neither overflow nor underflow, whatever the model's units.
    /// </param>
    public static void Expand(Equations equations, Real t, Reals x, Real unit, StoredPolynomial stored)
    {
        stored.UnitsPerTime.Value = 1 / unit;
        List<Reals> coefficients = [];
        var algebra = new SeriesAlgebra();
        TermSeries time = algebra.NewSeries(t, k => k == 1 ? unit : 0);
        TermSeries[] states = [.. x.Select((value, i) => algebra.NewSeries(value, k => coefficients[k - 1][i]))];
        Dictionary<Expr, Real> values = equations.Terms(t, x);
        TermSeries[] rates = Expr.Fold<TermSeries>(equations.Rates, (node, operands) => node.Operation switch
        {
            Operation.Time => time,
            Operation.State => states[node.Index],
            Operation.Measured when node.Order < node.Series!.Degree =>
                algebra.NewSeries(values[node], k => MeasuredCoefficient(node, t, unit, k)),
            _ when operands.Length == 0 => TermSeries.Fixed(values[node]),
            _ => algebra.Apply(node.Operation, values[node], operands),
        });

        // Since x' = f, each coefficient of a state is the one before it of its rate, over its order.
        for (int k = 0; k < stored.Coefficients.Count; k++)
        {
            // Asked for in this order, no tail has to recurse through a long formula.
            foreach (Tail tail in k == 0 ? [] : algebra.Tails)
            {
                _ = tail[k];
            }

            Real factor = unit / (k + 1);
            coefficients.Add(equations.WherePresent(new Reals(rates.Select(rate => factor * rate[k]))));
            stored.Coefficients[k].Value = coefficients[k];
        }
    }

    /// <summary>A measured series is a polynomial until its next reading, so its own series soon ends.</summary>
    private static Real MeasuredCoefficient(Expr term, Real t, Real unit, int k)
    {
        Real coefficient = Equations.Evaluate([Expr.Measured(term.Series!, term.Order + k)], t, new Reals([]))[0];
        for (int factor = 1; factor <= k && !coefficient.IsZero; factor++)
        {
            coefficient *= 1.0 / factor * unit;
        }

        return coefficient;
    }
}
