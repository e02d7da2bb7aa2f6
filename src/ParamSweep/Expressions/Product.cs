using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Expressions;

/// <summary>A term taken apart: a number, times some factors, over others. A whole power stays one factor.</summary>
internal sealed class Product
{
    /// <summary>Terms are taken apart and compared only this deep, so that no formula takes long to read.</summary>
    private const int Depth = 8;

    /// <summary>Numbers this near, relatively, are one number that was rounded in two ways.</summary>
    private const double Rounding = 1e-15;

    private readonly bool unfolds;

    /// <param name="unfolds">Whether to take a constant as the formula that it was worked out from.</param>
    public Product(Expr term, bool unfolds)
    {
        this.unfolds = unfolds;
        Gather(term, isBelow: false, Depth);
    }

    public double Coefficient { get; private set; } = 1;

    public List<Expr> Above { get; } = [];

    public List<Expr> Below { get; } = [];

    public static bool AreEqual(double a, double b) => Math.Abs(a - b) <= Rounding * Math.Abs(a);

    public static Expr Of(IEnumerable<Expr> factors) => factors.Aggregate((Expr)1, (a, b) => a * b);

    /// <summary>Takes out of both products the factors that they share, and returns their product.</summary>
    public Expr RemoveShared(Product other) => RemoveShared(Above, other.Above) / RemoveShared(Below, other.Below);

    private static Expr RemoveShared(List<Expr> mine, List<Expr> theirs)
    {
        Expr shared = 1;
        foreach (Expr factor in mine.ToArray())
        {
            int twin = theirs.FindIndex(other => AreSame(factor, other, Depth));
            if (twin >= 0)
            {
                shared *= factor;
                mine.Remove(factor);
                theirs.RemoveAt(twin);
            }
        }

        return shared;
    }

    private static bool AreSame(Expr a, Expr b, int depth)
    {
        if (a == b)
        {
            return true;
        }

        if (depth == 0 || (a.Operation, a.Index, a.Value) != (b.Operation, b.Index, b.Value))
        {
            return false;
        }

        bool commutes = a.Operation is Operation.Add or Operation.Multiply;
        return Match(b.Operands) || (commutes && Match(b.Operands.Reverse()));

        bool Match(IEnumerable<Expr> operands) =>
            a.Operands.Zip(operands).All(pair => AreSame(pair.First, pair.Second, depth - 1));
    }

    /// <summary>Whether a term is what <see cref="Apply"/> makes of a whole power of the base.</summary>
    private static bool IsPowerOf(Expr term, Expr root)
    {
        for (int i = 0; i < Depth && term != root && term.Operation == Operation.Multiply; i++)
        {
            if (term.Operands[1] != term.Operands[0] && term.Operands[1] != root)
            {
                return false;
            }

            term = term.Operands[0];
        }

        return term == root;
    }

    private void Gather(Expr term, bool isBelow, int depth)
    {
        term = unfolds ? term.Unfolded : term;
        switch (term.Operation)
        {
            case Operation.Constant:
                Coefficient = isBelow ? Coefficient / term.Value : Coefficient * term.Value;
                break;
            case Operation.Negate when depth > 0:
                Coefficient = -Coefficient;
                Gather(term.Operands[0], isBelow, depth - 1);
                break;
            case Operation.Multiply when depth > 0 && !IsPowerOf(term, term.Operands[1]):
            case Operation.Divide when depth > 0:
                Gather(term.Operands[0], isBelow, depth - 1);
                Gather(term.Operands[1], isBelow ^ (term.Operation == Operation.Divide), depth - 1);
                break;
            case Operation.Exp when isBelow:
                Above.Add(Apply(Operation.Exp, -term.Operands[0]).Unfolded);
                break;
            case Operation.Power when isBelow:
                Above.Add(Apply(Operation.Power, term.Operands[0], -term.Operands[1]).Unfolded);
                break;
            default:
                (isBelow ? Below : Above).Add(term);
                break;
        }
    }
}
