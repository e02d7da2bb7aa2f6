using ParamSweep.Expressions;

namespace ParamSweep.Analysis.Settling;

/// <summary>Bounds on a value, with the arithmetic that keeps them true up to rounding.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Whole => new(double.NegativeInfinity, double.PositiveInfinity);

    public bool IsPoint => Low == High;

    public double Width => High - Low;

    /// <summary>The greatest distance from 0.</summary>
    public double Reach => Math.Max(Math.Abs(Low), Math.Abs(High));

    private static Interval EitherTruth => new(0, 1);

    public static implicit operator Interval(double value) => new(value, value);

    /// <summary>The values between two ends, in either order; all values if one is undefined.</summary>
    public static Interval Between(double a, double b) =>
        double.IsNaN(a) || double.IsNaN(b) ? Whole : new Interval(Math.Min(a, b), Math.Max(a, b));

    /// <summary>Bounds on an operation of one or two operands. One operand is given twice.</summary>
    public static Interval Apply(Operation operation, Interval a, Interval b)
    {
        if (a.IsPoint && b.IsPoint)
        {
            double value = Evaluator.Compute(operation, a.Low, b.Low);
            return Between(value, value);
        }

        return operation switch
        {
            Operation.Add => Between(a.Low + b.Low, a.High + b.High),
            Operation.Subtract => Between(a.Low - b.High, a.High - b.Low),
            Operation.Multiply => Product(a, b),
            Operation.Divide => Product(a, Reciprocal(b)),
            Operation.Power => Power(a, b),
            Operation.Less => Truth(always: a.High < b.Low, never: a.Low >= b.High),
            Operation.LessOrEqual => Truth(always: a.High <= b.Low, never: a.Low > b.High),
            Operation.Equal => Truth(always: false, never: AreApart(a, b)),
            Operation.NotEqual => Truth(always: AreApart(a, b), never: false),
            Operation.Abs or Operation.Cosh => AtEnds(operation, a.Magnitude(), a.Magnitude()),
            Operation.Sin or Operation.Cos => Wave(operation, a),
            Operation.Tan => Whole,
            Operation.Min or Operation.Max or Operation.Negate or Operation.Floor or Operation.Sqrt or Operation.Exp
                or Operation.Expm1 or Operation.Log or Operation.Log1p or Operation.Atan or Operation.Sinh
                or Operation.Tanh or Operation.Erfc => AtEnds(operation, a, b),
            _ => Whole,
        };
    }

    public static Interval Choose(Interval condition, Interval then, Interval otherwise)
    {
        if (!condition.Contains(0))
        {
            return then;
        }

        return condition.IsPoint ? otherwise : Hull(then, otherwise);
    }

    /// <summary>A value times itself is never negative, which a product of two bounds cannot know.</summary>
    public Interval Square() => Product(Magnitude(), Magnitude());

    public bool Contains(double value) => Low <= value && value <= High;

    private static Interval Hull(Interval a, Interval b) => new(Math.Min(a.Low, b.Low), Math.Max(a.High, b.High));

    private static bool AreApart(Interval a, Interval b) => a.High < b.Low || b.High < a.Low;

    private static Interval Truth(bool always, bool never)
    {
        if (always)
        {
            return 1;
        }

        return never ? 0 : EitherTruth;
    }

    /// <summary>For an operation that only rises, or only falls.</summary>
    private static Interval AtEnds(Operation operation, Interval a, Interval b) =>
        Between(Evaluator.Compute(operation, a.Low, b.Low), Evaluator.Compute(operation, a.High, b.High));

    private static Interval Product(Interval a, Interval b) =>
        Hull(Between(Times(a.Low, b.Low), Times(a.Low, b.High)), Between(Times(a.High, b.Low), Times(a.High, b.High)));

    /// <summary>An infinite bound stands for some finite number, so 0 times it is 0.</summary>
    private static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;

    private static Interval Reciprocal(Interval a) => a.Contains(0) ? Whole : Between(1 / a.Low, 1 / a.High);

    private static Interval Power(Interval a, Interval exponent)
    {
        bool isEven = exponent.IsPoint && double.IsEvenInteger(exponent.Low);
        Interval size = isEven ? a.Magnitude() : a;
        Interval logarithm = AtEnds(Operation.Log, size, size);
        Interval product = Product(exponent, logarithm);
        return AtEnds(Operation.Exp, product, product);
    }

    /// <summary>A sine or cosine changes no faster than its argument.</summary>
    private static Interval Wave(Operation operation, Interval a)
    {
        if (!(a.Width < 2))
        {
            return new Interval(-1, 1);
        }

        double first = Evaluator.Compute(operation, a.Low, a.Low);
        return new Interval(Math.Max(first - a.Width, -1), Math.Min(first + a.Width, 1));
    }

    private Interval Magnitude() =>
        Contains(0) ? new Interval(0, Reach) : Between(Math.Abs(Low), Math.Abs(High));
}
