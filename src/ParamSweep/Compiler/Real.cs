using System.Runtime.CompilerServices;

namespace ParamSweep.Compiler;

/// <summary>
/// A number in the kernel's precision. Arithmetic on it is traced into the kernel, unless every operand is known, when
/// it is done at once. So code that is written for a kernel also runs on the host, if it is given plain numbers.
/// There it runs for every row, so the known case is inlined, and the traced one is kept out of its way.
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
    public double Known => IsKnown ? number : Tracer.NotKnown<double>();

    /// <summary>Whether this is the constant 0, so that work with it can be left out.</summary>
    public bool IsZero => node is null ? number == 0 : node.IsConstant && node.Number == 0;

    public Integer Bits => new(Tracer.Current.Apply(Primitive.Reinterpret, ValueKind.Integer, Node));

    /// <summary>Tested on the bits, as GPU compilers differ in how they compare NaN.</summary>
    public Flag IsNaN => IsKnown ? double.IsNaN(number) : IsAboveInfinity(this);

    public Flag IsFinite => IsKnown ? double.IsFinite(number) : IsUnderInfinity(this);

    private static Integer InfinityBits => ((Real)double.PositiveInfinity).Bits;

    public static implicit operator Real(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real operator +(Real a, Real b) => AreKnown(a, b) ? a.number + b.number : Apply(Primitive.Add, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real operator -(Real a, Real b) =>
        AreKnown(a, b) ? a.number - b.number : Apply(Primitive.Subtract, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real operator *(Real a, Real b) =>
        AreKnown(a, b) ? a.number * b.number : Apply(Primitive.Multiply, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real operator /(Real a, Real b) =>
        AreKnown(a, b) ? a.number / b.number : Apply(Primitive.Divide, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real operator -(Real a) => a.IsKnown ? -a.number : Apply(Primitive.Negate, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Flag operator <(Real a, Real b) =>
        AreKnown(a, b) ? a.number < b.number : Compare(Primitive.Less, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Flag operator >(Real a, Real b) => b < a;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Flag operator <=(Real a, Real b) =>
        AreKnown(a, b) ? a.number <= b.number : Compare(Primitive.LessOrEqual, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Flag operator >=(Real a, Real b) => b <= a;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real Abs(Real a) => a.IsKnown ? Math.Abs(a.number) : Apply(Primitive.Abs, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real Sqrt(Real a) => a.IsKnown ? Math.Sqrt(a.number) : Apply(Primitive.Sqrt, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real Floor(Real a) => a.IsKnown ? Math.Floor(a.number) : Apply(Primitive.Floor, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real Min(Real a, Real b) =>
        AreKnown(a, b) ? Math.Min(a.number, b.number) : Apply(Primitive.Min, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real Max(Real a, Real b) =>
        AreKnown(a, b) ? Math.Max(a.number, b.number) : Apply(Primitive.Max, a, b);

    /// <summary>The nearest value within the limits; the lower limit for NaN.</summary>
    public static Real Clamp(Real a, Real low, Real high) => If(a > low, Min(a, high), low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real If(Flag condition, Real then, Real otherwise)
    {
        if (condition.IsKnown)
        {
            return condition.Known ? then : otherwise;
        }

        return Select(condition, then, otherwise);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Flag Is(Real other) =>
        AreKnown(this, other) ? number == other.number : Compare(Primitive.Equal, this, other);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreKnown(Real a, Real b) => a.IsKnown && b.IsKnown;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Real Apply(Primitive primitive, Real a) =>
        new(Tracer.Current.Apply(primitive, ValueKind.Real, a.Node));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Real Apply(Primitive primitive, Real a, Real b) =>
        new(Tracer.Current.Apply(primitive, ValueKind.Real, a.Node, b.Node));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Flag Compare(Primitive primitive, Real a, Real b) => Flag.Apply(primitive, a.Node, b.Node);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Real Select(Flag condition, Real then, Real otherwise) =>
        new(Tracer.Current.Apply(Primitive.Select, ValueKind.Real, condition.Node, then.Node, otherwise.Node));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Flag IsAboveInfinity(Real a) => Abs(a).Bits > InfinityBits;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Flag IsUnderInfinity(Real a) => Abs(a).Bits < InfinityBits;
}
