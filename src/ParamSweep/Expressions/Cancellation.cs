using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Expressions;

/// <summary>
/// Builds differences and logarithms so that they keep their digits. As it is written, 1 - exp(-x) is 0 for any x
/// under 1e-16, and a rare population would go uneaten; as -expm1(-x) it is x. Each private method returns null where
/// it finds nothing to cancel. No result has a switch that the formula lacked.
/// </summary>
/// <param name="comparisons">How many more pairs of terms may be compared. It keeps a long sum quick to read.</param>
internal sealed class Cancellation(int comparisons)
{
    /// <summary>A difference of parameters that is above this share of its terms has lost too little to mend.</summary>
    private const double Harmless = 0.01;

    /// <summary>A divisor this many times its dividend leaves nothing of it in a sum, and is still finite.</summary>
    private const double Overwhelming = 1e20;

    private const int ManyComparisons = 100;

    /// <summary>Enough for (K + x) - K, which is all that can cancel in a sum of plain products.</summary>
    private const int FewComparisons = 4;

    /// <summary>How many of a sum's last terms, and of a product's last factors, are looked at to tell.</summary>
    private const int Glance = 12;

    /// <summary>A search costs more as a sum grows, so a term after this many meets only its neighbours.</summary>
    private const int ShortSum = 32;

    /// <summary>A term after this many is added as it is written, so that no sum takes long to read.</summary>
    private const int LongSum = 1000;

    /// <param name="terms">How many terms <paramref name="a"/> was written with.</param>
    public static Expr Add(Expr a, Expr b, int terms) => Mended(a + b, a, -b, terms);

    /// <param name="terms">How many terms <paramref name="a"/> was written with.</param>
    public static Expr Subtract(Expr a, Expr b, int terms) => Mended(a - b, a, b, terms);

    public static Expr Log(Expr a) => new Cancellation(ManyComparisons).Logarithm(a);

    private static Expr Mended(Expr plain, Expr a, Expr b, int terms)
    {
        if (terms > LongSum)
        {
            return plain;
        }

        bool isGlanceEnough = terms > ShortSum || (plain.IsContinuous && IsPlainSum(a) && IsPlainSum(b));
        int comparisons = isGlanceEnough ? FewComparisons : ManyComparisons;
        if (new Cancellation(comparisons).Difference(a, b) is not { } careful || careful.Is(0))
        {
            return plain;
        }

        // Parameters are worked out as written where they can be, so that 2^n - 1 stays a whole number.
        Expr cancels = Apply(Operation.Less, Apply(Operation.Abs, plain), Harmless * Apply(Operation.Abs, a));
        return plain.IsContinuous ? careful : Apply(Operation.If, cancels, careful, plain);
    }

    /// <summary>
    /// A positive a is (1 + Excess) times Shortfall. Above 1/2 the shortfall is exactly 1, and the excess has the
    /// digits; below, the excess would round to -1, and the shortfall has them.
    /// </summary>
    private static (Expr Excess, Expr Shortfall) Split(Expr a, Expr excess) =>
        (Apply(Operation.Max, excess, -0.5), Apply(Operation.Min, 2 * a, 1));

    private static Expr Logarithm(Expr a, Expr excess)
    {
        (Expr near, Expr shortfall) = Split(a, excess);
        return Apply(Operation.Log1p, near) + Apply(Operation.Log, shortfall);
    }

    private static bool IsSum(Expr term) => term.Operation is Operation.Add or Operation.Subtract;

    private static bool IsPlainSum(Expr sum)
    {
        for (int i = 0; i < Glance && IsSum(sum) && IsPlainProduct(sum.Operands[1]); i++)
        {
            sum = sum.Operands[0];
        }

        return IsSum(sum) ? IsPlainProduct(sum.Operands[1]) : IsPlainProduct(sum);
    }

    /// <summary>Whether a term only multiplies names and numbers.</summary>
    private static bool IsPlainProduct(Expr term)
    {
        for (int i = 0; i < Glance && (term.Operation is Operation.Multiply or Operation.Negate); i++)
        {
            if (term.Operation == Operation.Multiply && term.Operands[1].Operands.Count > 0)
            {
                return false;
            }

            term = term.Operands[0];
        }

        return term.Operands.Count == 0;
    }

    private static bool IsExponential(Expr factor) => factor.Operation == Operation.Exp
        || (factor.Operation == Operation.Power && factor.Operands[0] is { IsConstant: true, Value: > 0 });

    /// <summary>A term as parameters times exponentials, if it is that.</summary>
    private static (Expr Weight, List<Expr> Exponentials)? Weighted(Expr term)
    {
        var parts = new Product(term, unfolds: false);
        List<Expr> moving = parts.Above.FindAll(factor => factor.IsContinuous);
        return moving.Count > 0 && moving.TrueForAll(IsExponential) && parts.Below.Count == 0
            ? (parts.Coefficient * Product.Of(parts.Above.Where(factor => !factor.IsContinuous)), moving)
            : null;
    }

    private static Expr Square(Expr a) => a * a;

    private static Expr? Negated(Expr? value) => value is null ? null : -value;

    private static Expr? OfEqualNumbers(Expr a, Expr b) => a.IsConstant && b.Is(a.Value) ? (Expr)0 : null;

    private Expr Logarithm(Expr a)
    {
        if (Difference(a, 1) is not { } excess || excess.Is(0))
        {
            return Apply(Operation.Log, a);
        }

        bool isOnePlusTerm = IsSum(a) && a.Operands.Any(term => term.Is(1));
        return isOnePlusTerm ? Apply(Operation.Log1p, excess) : Logarithm(a, excess);
    }

    /// <summary>a - b.</summary>
    private Expr? Difference(Expr a, Expr b)
    {
        comparisons--;
        if (comparisons < 0)
        {
            return null;
        }

        return OfProducts(a, b) ?? OfLogarithms(a, b) ?? OfEqualNumbers(a, b);
    }

    /// <summary>sum - b, where b cancels one of the sum's terms.</summary>
    private Expr? WithinSum(Expr sum, Expr b)
    {
        if (!IsSum(sum))
        {
            return null;
        }

        Expr first = sum.Operands[0];
        Expr second = sum.Operation == Operation.Add ? sum.Operands[1] : -sum.Operands[1];
        return OfMixture(second, first, b) ?? OfMixture(first, second, b)
            ?? WithTerm(second, first, b) ?? WithTerm(first, second, b);
    }

    /// <summary>term + rest - b, where b cancels the term, perhaps together with a rest of parameters.</summary>
    private Expr? WithTerm(Expr term, Expr rest, Expr b)
    {
        if (term.IsContinuous && !rest.IsContinuous && !b.IsContinuous && Difference(term, b - rest) is { } whole)
        {
            return whole;
        }

        return Difference(term, b) is { } left ? left + rest : null;
    }

    /// <summary>The same, for two exponentials whose weights add up to a third term: q e^x + (1 - q) e^y - 1.</summary>
    private Expr? OfMixture(Expr term, Expr rest, Expr b)
    {
        Expr other = rest.IsContinuous ? rest : b;
        if (rest.IsContinuous == b.IsContinuous || Weighted(other) is null
            || Weighted(b.IsContinuous ? -term : term) is not var (weight, exponentials))
        {
            return null;
        }

        Expr excess = weight * Apply(Operation.Expm1, Exponent(exponentials));
        if (b.IsContinuous)
        {
            return Difference(Difference(rest, weight) ?? rest - weight, b) is { } over ? over - excess : null;
        }

        return Difference(rest, Difference(b, weight) ?? b - weight) is { } left ? left + excess : null;
    }

    /// <summary>log(K + x) - log(K).</summary>
    private Expr? OfLogarithms(Expr a, Expr b) =>
        a.Unfolded is { Operation: Operation.Log, Operands: [var top] }
        && b.Unfolded is { Operation: Operation.Log, Operands: [var bottom] }
        && Difference(top, bottom) is { } gap
            ? Logarithm(top / bottom, gap / bottom)
            : null;

    /// <summary>a - b, where the two are alike but for factors whose ratio can come near 1.</summary>
    private Expr? OfProducts(Expr a, Expr b)
    {
        bool unfolds = a.IsConstant && b.IsConstant;
        var left = new Product(a, unfolds);
        var right = new Product(b, unfolds);
        if (!double.IsNormal(left.Coefficient) || !double.IsNormal(right.Coefficient))
        {
            return null;
        }

        Expr shared = left.RemoveShared(right);
        if (left.Above.Count > 0 && right.Above.Count > 0 && left.Below.Count + right.Below.Count == 0
            && Product.AreEqual(left.Coefficient, right.Coefficient)
            && left.Above.TrueForAll(IsExponential) && right.Above.TrueForAll(IsExponential))
        {
            // This form of exp(u) - exp(v) holds its digits whether the two are near 1 or near 0.
            return (a + b) * Apply(Operation.Tanh, (Exponent(left.Above) - Exponent(right.Above)) / 2);
        }

        // Over a common divisor, the difference is that of the cross products.
        Expr? gap = OfFactors(
            left.Coefficient, [.. left.Above, .. right.Below], right.Coefficient, [.. right.Above, .. left.Below]);
        return gap is null ? null : shared * Quotient(gap, left, right);
    }

    /// <summary>
    /// The gap between cross products, over their divisor. In 1 - 1/(1 + exp(x)) both may overflow, so both are capped.
    /// </summary>
    private static Expr Quotient(Expr gap, Product left, Product right)
    {
        Expr divisor = Product.Of([.. left.Below, .. right.Below]);
        Product fraction = left.Below.Count > 0 ? left : right;
        Product whole = left.Below.Count > 0 ? right : left;
        if (fraction.Below.Count == 0 || whole.Below.Count + whole.Above.Count > 0)
        {
            return gap / divisor;
        }

        double scale = fraction == left ? -whole.Coefficient : whole.Coefficient;
        Expr dividend = fraction.Coefficient / whole.Coefficient * Product.Of(fraction.Above);
        Expr cap = Overwhelming * (1 + Apply(Operation.Abs, dividend));
        return scale * Apply(Operation.Min, gap / scale, cap) / Apply(Operation.Min, divisor, cap);
    }

    /// <summary>a times its factors, less b times its own.</summary>
    private Expr? OfFactors(double a, List<Expr> ofA, double b, List<Expr> ofB)
    {
        bool isLoneSum = ofA.Concat(ofB).ToList() is [var lone] && IsSum(lone);
        if (Product.AreEqual(a, b) && (ofA.Count == 0 || ofB.Count == 0) && !isLoneSum)
        {
            Expr? excess = ofB.Count == 0 ? ProductLessOne(ofA) : Negated(ProductLessOne(ofB));
            if (excess is not null)
            {
                return a * excess;
            }
        }

        if (ofA is [var onlyOfA] && OfFactor(onlyOfA, b / a * Product.Of(ofB)) is { } above)
        {
            return a * above;
        }

        return ofB is [var onlyOfB] && OfFactor(onlyOfB, a / b * Product.Of(ofA)) is { } below ? -b * below : null;
    }

    /// <summary>factor - b, for a sum or a square root.</summary>
    private Expr? OfFactor(Expr factor, Expr b)
    {
        if (factor.Operation == Operation.Sqrt && !b.IsContinuous && Difference(factor.Operands[0], b * b) is { } gap)
        {
            return Apply(Operation.If, Apply(Operation.Less, 0, b), gap / (factor + b), factor - b);
        }

        return WithinSum(factor, b);
    }

    private Expr? ProductLessOne(List<Expr> factors)
    {
        // Exponentials are joined first, since one may be huge where another is tiny.
        List<Expr> exponentials = factors.FindAll(IsExponential);
        Expr excess = exponentials.Count == 0 ? 0 : Apply(Operation.Expm1, Exponent(exponentials));
        foreach (Expr factor in factors.Where(factor => !IsExponential(factor)))
        {
            if (LessOne(factor) is not { } own)
            {
                return null;
            }

            excess = excess * factor + own;
        }

        return excess;
    }

    private Expr Exponent(List<Expr> exponentials) => exponentials.Aggregate(
        (Expr)0,
        (sum, factor) => sum + factor.Operands[^1]
            * (factor.Operation == Operation.Exp ? 1 : Logarithm(factor.Operands[0])));

    /// <summary>factor - 1.</summary>
    private Expr? LessOne(Expr factor) => factor.Operation switch
    {
        Operation.Multiply => WholePowerLessOne(factor.Operands[0], factor.Operands[1]),
        Operation.Power => PowerLessOne(factor.Operands[0], factor.Operands[1]),
        Operation.Cos when factor.Dependence.HasFlag(Dependence.States) =>
            -2 * Square(Apply(Operation.Sin, factor.Operands[0] / 2)),
        Operation.Cosh => 2 * Square(Apply(Operation.Sinh, factor.Operands[0] / 2)),
        _ => OfFactor(factor, 1),
    };

    private Expr? WholePowerLessOne(Expr first, Expr second)
    {
        if (Difference(first, 1) is not { } ofFirst)
        {
            return null;
        }

        Expr? ofSecond = second == first ? ofFirst : Difference(second, 1);
        return ofSecond is null ? null : ofFirst * second + ofSecond;
    }

    private Expr? PowerLessOne(Expr root, Expr exponent)
    {
        if (!root.IsContinuous)
        {
            Expr careful = Apply(Operation.Expm1, exponent * Logarithm(root));
            return Apply(
                Operation.If, Apply(Operation.Less, 0, root), careful, Apply(Operation.Power, root, exponent) - 1);
        }

        if (Difference(root, 1) is not { } excess)
        {
            return null;
        }

        (Expr near, Expr shortfall) = Split(root, excess);
        Expr rest = Apply(Operation.Power, shortfall, exponent);
        return rest * Apply(Operation.Expm1, exponent * Apply(Operation.Log1p, near)) + (rest - 1);
    }
}
