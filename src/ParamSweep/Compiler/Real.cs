namespace ParamSweep.Compiler;

/// <summary>
/// A number in the kernel's precision. Arithmetic on it is traced into the kernel, unless every operand is known, when
/// it is done at once. So code that is written for a kernel also runs on the host, if it is given plain numbers.
/// </summary>
internal readonly struct Real
{
    /// <summary>Null if the number is known.</summary>
    private readonly Node? node;
    private readonly double number;

    public Real(Node node) => this.node = node;

    private Real(double number) => this.number = number;

    public Node Node => node ?? Tracer.Current.Constant(number);

    public bool IsKnown => node is null;

    /// <summary>The plain number, for code that runs only on the host.</summary>
    public double Known => IsKnown ? number : throw new InvalidOperationException("The number is traced.");

    /// <summary>Whether this is the constant 0, so that work with it can be left out.</summary>
    public bool IsZero => node is null ? number == 0 : node.IsConstant && node.Number == 0;

    public Integer Bits => new(Tracer.Current.Apply(Primitive.Reinterpret, ValueKind.Integer, Node));

    /// <summary>Tested on the bits, as GPU compilers differ in how they compare NaN.</summary>
    public Flag IsNaN => IsKnown ? double.IsNaN(number) : Abs(this).Bits > InfinityBits;

    public Flag IsFinite => IsKnown ? double.IsFinite(number) : Abs(this).Bits < InfinityBits;

    private static Integer InfinityBits => ((Real)double.PositiveInfinity).Bits;

    public static implicit operator Real(double value) => new(value);

    public static Real operator +(Real a, Real b) => AreKnown(a, b) ? a.number + b.number : Apply(Primitive.Add, a, b);

    public static Real operator -(Real a, Real b) =>
        AreKnown(a, b) ? a.number - b.number : Apply(Primitive.Subtract, a, b);

    public static Real operator *(Real a, Real b) =>
        AreKnown(a, b) ? a.number * b.number : Apply(Primitive.Multiply, a, b);

    public static Real operator /(Real a, Real b) =>
        AreKnown(a, b) ? a.number / b.number : Apply(Primitive.Divide, a, b);

    public static Real operator -(Real a) => a.IsKnown ? -a.number : Apply(Primitive.Negate, a);

    public static Flag operator <(Real a, Real b) =>
        AreKnown(a, b) ? a.number < b.number : Compare(Primitive.Less, a, b);

    public static Flag operator >(Real a, Real b) => b < a;

    public static Flag operator <=(Real a, Real b) =>
        AreKnown(a, b) ? a.number <= b.number : Compare(Primitive.LessOrEqual, a, b);

    public static Flag operator >=(Real a, Real b) => b <= a;

    public static Real Abs(Real a) => a.IsKnown ? Math.Abs(a.number) : Apply(Primitive.Abs, a);

    public static Real Sqrt(Real a) => a.IsKnown ? Math.Sqrt(a.number) : Apply(Primitive.Sqrt, a);

    public static Real Floor(Real a) => a.IsKnown ? Math.Floor(a.number) : Apply(Primitive.Floor, a);

    public static Real Min(Real a, Real b) =>
        AreKnown(a, b) ? Math.Min(a.number, b.number) : Apply(Primitive.Min, a, b);

    public static Real Max(Real a, Real b) =>
        AreKnown(a, b) ? Math.Max(a.number, b.number) : Apply(Primitive.Max, a, b);

    /// <summary>The nearest value within the limits; the lower limit for NaN.</summary>
    public static Real Clamp(Real a, Real low, Real high) => If(a > low, Min(a, high), low);

    public static Real If(Flag condition, Real then, Real otherwise)
    {
        if (condition.IsKnown)
        {
            return condition.Known ? then : otherwise;
        }

        return Select(condition, then, otherwise);
    }

    public Flag Is(Real other) => AreKnown(this, other) ? number == other.number : Compare(Primitive.Equal, this, other);

    private static bool AreKnown(Real a, Real b) => a.IsKnown && b.IsKnown;

    private static Real Apply(Primitive primitive, Real a) =>
        new(Tracer.Current.Apply(primitive, ValueKind.Real, a.Node));

    private static Real Apply(Primitive primitive, Real a, Real b) =>
        new(Tracer.Current.Apply(primitive, ValueKind.Real, a.Node, b.Node));

    private static Flag Compare(Primitive primitive, Real a, Real b) => Flag.Apply(primitive, a.Node, b.Node);

    private static Real Select(Flag condition, Real then, Real otherwise) =>
        new(Tracer.Current.Apply(Primitive.Select, ValueKind.Real, condition.Node, then.Node, otherwise.Node));
}
