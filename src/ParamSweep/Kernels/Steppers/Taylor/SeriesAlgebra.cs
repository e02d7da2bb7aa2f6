using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Steppers.Taylor;

/// <summary>The recurrences that give the series of each operation from those of its operands.</summary>
internal sealed class SeriesAlgebra
{
    private readonly List<Tail> tails = [];
    private readonly Convolutions convolutions = new();

    /// <summary>Every tail, after all those whose coefficients of the same order it reads.</summary>
    public IReadOnlyList<Tail> Tails => tails;

    public TermSeries NewSeries(Real value, Func<int, Real> recurrence)
    {
        tails.Add(new Tail(tails.Count, recurrence));
        return new TermSeries(value, 1, tails[^1]);
    }

    /// <param name="value">The operation's value at the step's start.</param>
    public TermSeries Apply(Operation operation, Real value, TermSeries[] operands)
    {
        TermSeries a = operands[0];
        TermSeries b = operands[^1];
        if (Array.TrueForAll(operands, operand => operand.Tail is null))
        {
            return TermSeries.Fixed(value);
        }

        return operation switch
        {
            Operation.Add => Sum(value, a, b),
            Operation.Subtract => Sum(value, a, Negated(b)),
            Operation.Negate => Negated(a),
            Operation.Multiply => Product(value, a, b),
            Operation.Divide => Quotient(value, a, b),
            Operation.If => Choice(value, !a.Value.Is(0), operands[1], b),
            Operation.Min => Choice(value, a.Value < b.Value, a, b),
            Operation.Max => Choice(value, a.Value < b.Value, b, a),
            Operation.Abs => Choice(value, a.Value < 0, Negated(a), a),
            Operation.Sqrt => Root(value, a),
            Operation.Power => Power(value, a, b),
            Operation.Exp => Exp(value, a),
            Operation.Expm1 => Exp(Exponential.Exp(a.Value), a) with { Value = value },
            Operation.Log => IntegralOfRatio(value, a, a),
            Operation.Log1p => IntegralOfRatio(value, a, a with { Value = 1 + a.Value }),
            Operation.Atan => IntegralOfRatio(value, a, Product(1 + a.Value * a.Value, a, a)),
            Operation.Sin => Wave(a, value, Trigonometry.Cos(a.Value), sign: -1).Odd,
            Operation.Cos => Wave(a, Trigonometry.Sin(a.Value), value, sign: -1).Even,
            Operation.Sinh => Wave(a, value, Exponential.Cosh(a.Value), sign: 1).Odd,
            Operation.Cosh => Wave(a, Exponential.Sinh(a.Value), value, sign: 1).Even,
            Operation.Tan => Tangent(value, a, sign: 1),
            Operation.Tanh => Tangent(value, a, sign: -1),
            Operation.Erfc => Erfc(value, a),

            // A comparison or a floor is flat between its switches.
            _ => TermSeries.Fixed(value),
        };
    }

    private static TermSeries Negated(TermSeries a) => new(-a.Value, -a.Factor, a.Tail);

    /// <summary>The chain rule, f' = g u', as a recurrence: k f(k) is the sum of j u(j) g(k - j).</summary>
    private static Real Chain(TermSeries u, Func<int, Real> g, int order)
    {
        Real sum = 0;
        for (int j = order; j >= 1; j--)
        {
            sum += j * u[j] * g(order - j);
        }

        return 1.0 / order * sum;
    }

    /// <summary>
    /// 1 / x, or 0 at 0. A root or a power of an absent population then has a series of zeros. If the population is
    /// leaving 0, that is wrong, and the check at the step's end refuses all but a brief step.
    /// </summary>
    private static Real ReciprocalOrZero(Real x) => If(x.Is(0), 0, 1 / x);

    private TermSeries Sum(Real value, TermSeries a, TermSeries b)
    {
        if (a.Tail is null || b.Tail is null || a.Tail == b.Tail)
        {
            return new TermSeries(value, a.Factor + b.Factor, a.Tail ?? b.Tail);
        }

        return NewSeries(value, k => a[k] + b[k]);
    }

    private TermSeries Product(Real value, TermSeries a, TermSeries b)
    {
        if (a.Tail is null)
        {
            return new TermSeries(value, a.Value * b.Factor, b.Tail);
        }

        if (b.Tail is null)
        {
            return Product(value, b, a);
        }

        return NewSeries(value, k => convolutions.InnerProduct(a, b, k) + b.Times(a.Value, k) + a.Times(b.Value, k));
    }

    /// <summary>From q b = a.</summary>
    private TermSeries Quotient(Real value, TermSeries a, TermSeries b)
    {
        if (b.Tail is null)
        {
            return new TermSeries(value, a.Factor / b.Value, a.Tail);
        }

        Real reciprocal = 1 / b.Value;
        TermSeries q = null!;
        q = NewSeries(value, k => a.Times(reciprocal, k) + b.Times(-value * reciprocal, k)
            + convolutions.InnerProduct(q, b with { Factor = -reciprocal * b.Factor }, k));
        return q;
    }

    private TermSeries Choice(Real value, Flag condition, TermSeries then, TermSeries otherwise)
    {
        // A branch that is not taken may be undefined, so its tail is dropped, and not multiplied by 0.
        if (then.Tail == otherwise.Tail)
        {
            return new TermSeries(value, If(condition, then.Factor, otherwise.Factor), then.Tail);
        }

        return NewSeries(value, k => If(condition, then[k], otherwise[k]));
    }

    /// <summary>From r r = a.</summary>
    private TermSeries Root(Real value, TermSeries a)
    {
        Real half = 0.5 * ReciprocalOrZero(value);
        TermSeries r = null!;
        r = NewSeries(value, k => (a[k] - convolutions.InnerProduct(r, r, k)) * half);
        return r;
    }

    /// <summary>As exp(b log a). A fixed exponent never reads the logarithm's value, so a may be negative.</summary>
    private TermSeries Power(Real value, TermSeries a, TermSeries b)
    {
        Real logarithm = b.Tail is null ? 0 : If(a.Value.Is(0), 0, Exponential.Log(a.Value));
        TermSeries log = a.Tail is null ? TermSeries.Fixed(logarithm) : IntegralOfRatio(logarithm, a, a);
        return Exp(value, Product(0, b, log));
    }

    private TermSeries Exp(Real value, TermSeries u)
    {
        TermSeries f = null!;
        f = NewSeries(value, k => Chain(u, j => f[j], k));
        return f;
    }

    /// <summary>The series f for which f' = u' / w, as for a logarithm or an arctangent.</summary>
    private TermSeries IntegralOfRatio(Real value, TermSeries u, TermSeries w)
    {
        Real reciprocal = ReciprocalOrZero(w.Value);
        TermSeries f = null!;
        f = NewSeries(value, k =>
        {
            Real known = 0;
            for (int j = 1; j < k; j++)
            {
                known += j * f[j] * w[k - j];
            }

            return (u[k] - 1.0 / k * known) * reciprocal;
        });
        return f;
    }

    /// <summary>
    /// A sine and cosine, each the other's derivative: circular for the sign -1, and hyperbolic for 1.
    /// </summary>
    private (TermSeries Odd, TermSeries Even) Wave(TermSeries u, Real oddValue, Real evenValue, int sign)
    {
        TermSeries even = null!;
        TermSeries odd = NewSeries(oddValue, k => Chain(u, j => even[j], k));
        even = NewSeries(evenValue, k => sign * Chain(u, j => odd[j], k));
        return (odd, even);
    }

    /// <summary>From f' = (1 + sign f f) u'.</summary>
    private TermSeries Tangent(Real value, TermSeries u, int sign)
    {
        TermSeries slope = null!;
        TermSeries f = NewSeries(value, k => Chain(u, j => slope[j], k));
        slope = Product(1 + sign * value * value, f, sign < 0 ? Negated(f) : f);
        return f;
    }

    private TermSeries Erfc(Real value, TermSeries u)
    {
        Real exponent = -u.Value * u.Value;
        TermSeries bell = Exp(-2 / Math.Sqrt(Math.PI) * Exponential.Exp(exponent), Product(exponent, u, Negated(u)));
        return NewSeries(value, k => Chain(u, j => bell[j], k));
    }
}
