using System.Runtime.CompilerServices;

namespace ParamSweep.Compiler;

/// <summary>
/// A traced condition, which may hold in some rows and not in others. Like a <see cref="Real"/>, it may be known.
/// </summary>
internal readonly struct Flag
{
    /// <summary>Null if the condition is known.</summary>
    private readonly Node? node;
    private readonly bool holds;

    public Flag(Node node) => this.node = node;

    private Flag(bool holds) => this.holds = holds;

    public Node Node => node ?? Tracer.Current.Constant(ValueKind.Flag, holds ? 1 : 0);

    public bool IsKnown => node is null;

    /// <summary>The plain truth, for code that runs only on the host.</summary>
    public bool Known => IsKnown ? holds : Tracer.NotKnown<bool>();

    /// <summary>Whether the condition is known not to hold, so that work which needs it can be left out.</summary>
    public bool IsRuledOut => IsKnown && !holds;

    public static implicit operator Flag(bool value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Flag operator &(Flag a, Flag b) =>
        a.IsKnown && b.IsKnown ? a.holds & b.holds : Join(Primitive.And, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Flag operator |(Flag a, Flag b) =>
        a.IsKnown && b.IsKnown ? a.holds | b.holds : Join(Primitive.Or, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Flag operator !(Flag a) => a.node is null ? !a.holds : Negate(a.node);

    public static Flag Any(IEnumerable<Flag> flags) => flags.Aggregate((Flag)false, (a, b) => a | b);

    public static Flag All(IEnumerable<Flag> flags) => flags.Aggregate((Flag)true, (a, b) => a & b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Flag If(Flag condition, Flag then, Flag otherwise) => (condition & then) | (!condition & otherwise);

    /// <summary>
    /// The kernel's <c>if</c>: what the body assigns takes effect only in rows where the flag is set.
    /// </summary>
    public static void When(Flag condition, Action body) => Tracer.Current.When(condition.Node, body);

    /// <summary>
    /// The kernel's <c>do ... while</c>: a row runs the body again for as long as it returns a set flag. The body may
    /// use variables and what follows from the inputs alone, but no other value from outside.
    /// </summary>
    public static void Repeat(Func<Flag> body) => Tracer.Current.Repeat(body);

    public static Flag Apply(Primitive primitive, params Node[] operands) =>
        new(Tracer.Current.Apply(primitive, ValueKind.Flag, operands));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Flag Negate(Node node) => Apply(Primitive.Not, node);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Flag Join(Primitive primitive, Flag a, Flag b) => Apply(primitive, a.Node, b.Node);
}
