using ParamSweep.Compiler;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels;

/// <summary>
/// The stretch of time that summaries describe. In a run to the end, its edges are constants. In a run until rows have
/// settled, each row is given its own as a <see cref="Leg"/>.
/// </summary>
internal sealed class Window(TimeSettings time)
{
    /// <summary>A row that has only just begun is taken to run for this many of its time scales.</summary>
    private const double FirstHorizon = 100;

    /// <summary>Later it is taken to run for this many times as long as it has so far.</summary>
    private const double LaterHorizon = 4;

    public bool IsPerRow => time.Until == Until.Settled;

    public Real Start => IsPerRow ? Control(0) : time.Transient;

    public Real End => IsPerRow ? Control(1) : time.End;

    public Real Length => End - Start;

    /// <inheritdoc cref="Leg.Stop"/>
    public Real Stop => IsPerRow ? Control(2) : time.End;

    /// <inheritdoc cref="Leg.IsResumed"/>
    public Flag IsResumed => IsPerRow ? Control(4) > 0 : false;

    private static Real TimeScale => Control(3);

    /// <summary>
    /// The length of the run, of which first, longest and brief steps are shares. Where the end is only a limit, it
    /// says nothing of the row, so the row's own time stands in. That keeps the path independent of the windows.
    /// </summary>
    public Real Horizon(Real now) =>
        IsPerRow ? Min(Max(FirstHorizon * TimeScale, LaterHorizon * now), time.End) : time.End;

    /// <summary>The time that the row is sure to cover.</summary>
    public Real LeastDuration(Real now) => IsPerRow ? now : time.End;

    private static Real Control(int position) => Tracer.Current.Resumption!.Controls[position];
}
