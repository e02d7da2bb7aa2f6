namespace ParamSweep.Kernels.Program;

/// <summary>
/// A condition held in a sign bit, for the inner loop: many are joined and tested at a third of the cost of flags.
/// </summary>
internal readonly struct Alarm(Whole sign)
{
    public Flag Rings => sign < 0;

    private Whole Sign => sign;

    public static implicit operator Alarm(Flag flag) => new(Whole.If(flag, -1, 0));

    public static Alarm operator |(Alarm a, Alarm b) => new(a.Sign | b.Sign);

    public static Alarm Any(IEnumerable<Alarm> alarms) => alarms.Aggregate(new Alarm(0), (a, b) => a | b);

    /// <summary>Whether a is above b. Of two negative numbers the larger in size is; NaN is above all.</summary>
    public static Alarm Above(Real a, Real b) => new(b.Bits - a.Bits);
}
