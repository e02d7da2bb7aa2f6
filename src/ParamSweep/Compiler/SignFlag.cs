namespace ParamSweep.Compiler;

/// <summary>
/// A condition held in a sign bit, for the inner loop: many are joined and tested at a third of the cost of flags.
/// </summary>
internal readonly struct SignFlag(Integer sign)
{
    public static SignFlag Clear => new(0);

    public Flag IsSet => sign < 0;

    private Integer Sign => sign;

    public static implicit operator SignFlag(Flag flag) => new(Integer.If(flag, -1, 0));

    public static SignFlag operator |(SignFlag a, SignFlag b) => new(a.Sign | b.Sign);

    public static SignFlag Any(IEnumerable<SignFlag> flags) => flags.Aggregate(Clear, (a, b) => a | b);

    /// <summary>Whether a is above b. Of two negative numbers the larger in size is; NaN is above all.</summary>
    public static SignFlag Above(Real a, Real b) => new(b.Bits - a.Bits);
}
