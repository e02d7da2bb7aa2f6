namespace ParamSweep.Compiler;

/// <summary>A traced condition, which may hold in some rows and not in others.</summary>
internal readonly struct Flag(Node node)
{
    public Node Node => node;

    public static implicit operator Flag(bool value) => new(Tracer.Current.Constant(ValueKind.Flag, value ? 1 : 0));

    public static Flag operator &(Flag a, Flag b) => Apply(Primitive.And, a.Node, b.Node);

    public static Flag operator |(Flag a, Flag b) => Apply(Primitive.Or, a.Node, b.Node);

    public static Flag operator !(Flag a) => Apply(Primitive.Not, a.Node);

    public static Flag Any(IEnumerable<Flag> flags) => flags.Aggregate((Flag)false, (a, b) => a | b);

    public static Flag All(IEnumerable<Flag> flags) => flags.Aggregate((Flag)true, (a, b) => a & b);

    /// <summary>
    /// The kernel's <c>if</c>: what the body assigns takes effect only in rows where the flag is set.
    /// </summary>
    public static void When(Flag condition, Action body) => Tracer.Current.When(condition.Node, body);

    public static Flag Apply(Primitive primitive, params Node[] operands) =>
        new(Tracer.Current.Apply(primitive, ValueKind.Flag, operands));
}
