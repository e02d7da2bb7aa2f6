using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events.Switches;

/// <summary>Tells when a row's switches come so fast that it could never reach its end.</summary>
internal sealed class ChatterDetector(Window window)
{
    /// <summary>This many switches in a row, each a billionth of the run after the last, are chatter.</summary>
    private const int MostInBurst = 1000;
    private const double BurstGap = 1e-9;

    /// <summary>
    /// After each so many switches, the row must have kept a pace at which the limit would see it through.
    /// </summary>
    private const int Stretch = 1 << 19;

    private readonly Variable lastTime = new(0);
    private readonly Variable burst = new(0);
    private readonly Variable stretchStart = new(0);
    private readonly Variable inStretch = new(0);

    /// <summary>Counts a switch, and says whether the row is chattering.</summary>
    public Flag Count(Real time)
    {
        burst.Value = If(time - lastTime <= BurstGap * window.Horizon(time), burst.Value + 1, 0);
        lastTime.Value = time;

        inStretch.Value += 1;
        Flag endsStretch = inStretch.Value >= Stretch;
        Real leastTime = window.LeastDuration(time) * Stretch / Limits.Occurrences;
        Flag isTooSlow = endsStretch & (time - stretchStart < leastTime);
        inStretch.Value = If(endsStretch, 0, inStretch);
        stretchStart.Value = If(endsStretch, time, stretchStart);
        return (burst.Value > MostInBurst) | isTooSlow;
    }
}
