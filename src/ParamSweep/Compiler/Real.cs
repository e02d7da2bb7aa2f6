namespace ParamSweep.Compiler;

/// <summary>A number in the sweep's precision. Arithmetic on it is not done but traced into the kernel.</summary>
internal readonly struct Real(Node node)
{
    public Node Node => node;

    /// <summary>Whether this is the constant 0, so that work with it can be left out.</summary>
    public bool IsZero => node.IsConstant && node.Number == 0;

    public Integer Bits => new(Tracer.Current.Apply(Primitive.Reinterpret, ValueKind.Integer, node));

    /// <summary>Tested on the bits, as GPU compilers differ in how they compare NaN.</summary>
    public Flag IsNaN => Abs(this).Bits > ((Real)double.PositiveInfinity).Bits;

    public Flag IsFinite => Abs(this).Bits < ((Real)double.PositiveInfinity).Bits;

    public static implicit operator Real(double value) => new(Tracer.Current.Constant(value));

    public static Real operator +(Real a, Real b) => Apply(Primitive.Add, a.Node, b.Node);

    public static Real operator -(Real a, Real b) => Apply(Primitive.Subtract, a.Node, b.Node);

    public static Real operator *(Real a, Real b) => Apply(Primitive.Multiply, a.Node, b.Node);

    public static Real operator /(Real a, Real b) => Apply(Primitive.Divide, a.Node, b.Node);

    public static Real operator -(Real a) => Apply(Primitive.Negate, a.Node);

    public static Flag operator <(Real a, Real b) => Flag.Apply(Primitive.Less, a.Node, b.Node);

    public static Flag operator >(Real a, Real b) => b < a;

    public static Flag operator <=(Real a, Real b) => Flag.Apply(Primitive.LessOrEqual, a.Node, b.Node);

    public static Flag operator >=(Real a, Real b) => b <= a;

    public static Real Abs(Real a) => Apply(Primitive.Abs, a.Node);

    public static Real Sqrt(Real a) => Apply(Primitive.Sqrt, a.Node);

    public static Real Floor(Real a) => Apply(Primitive.Floor, a.Node);

    public static Real Min(Real a, Real b) => Apply(Primitive.Min, a.Node, b.Node);

    public static Real Max(Real a, Real b) => Apply(Primitive.Max, a.Node, b.Node);

    /// <summary>The nearest value within the limits; the lower limit for NaN.</summary>
    public static Real Clamp(Real a, Real low, Real high) => If(a > low, Min(a, high), low);

    public static Real If(Flag condition, Real then, Real otherwise) =>
        Apply(Primitive.Select, condition.Node, then.Node, otherwise.Node);

    public Flag Is(Real other) => Flag.Apply(Primitive.Equal, node, other.Node);

    private static Real Apply(Primitive primitive, params Node[] operands) =>
        new(Tracer.Current.Apply(primitive, ValueKind.Real, operands));
}
