namespace ParamSweep.Kernels;

/// <summary>
/// What the host asks of one run of a row that goes on until it has settled. The kernel reads it as a
/// <see cref="Window"/>.
/// </summary>
/// <param name="Start">When the window opens: at the end of the transient, or where the row was paused.</param>
/// <param name="End">
/// The row pauses at the end of the first step that reaches this time. No step is shortened for it, so the path does
/// not depend on where the row pauses.
/// </param>
/// <param name="Stop">The row may not pass this time, and a step is shortened to end on it.</param>
/// <param name="TimeScale">The time in which the row can change markedly, as judged at its start.</param>
/// <param name="IsResumed">Whether the row goes on from its last pause, and not from its start.</param>
internal readonly record struct Leg(double Start, double End, double Stop, double TimeScale, bool IsResumed)
{
    /// <summary>How many inputs a leg takes.</summary>
    public const int Size = 5;

    /// <summary>The inputs, in the order of the parameters.</summary>
    public double this[int input] => input switch
    {
        0 => Start,
        1 => End,
        2 => Stop,
        3 => TimeScale,
        _ => IsResumed ? 1 : 0,
    };
}
