namespace ParamSweep.Devices.Ilgpu;

/// <summary>Chooses how many steps each launch of a batch takes. A row's values never depend on the choice.</summary>
/// <param name="longestSeconds">A display driver kills long launches, so none aims to take more than this.</param>
/// <param name="hasWarps">Without warps a thread that has ended costs nothing, so launches may as well be long.</param>
internal sealed class LaunchLength(double longestSeconds, bool hasWarps)
{
    private const int FewestSteps = 16;
    private const int MostSteps = 1 << 24;

    /// <summary>One launch says little about the next, so lengths grow by at most this factor.</summary>
    private const double FastestGrowth = 4;

    /// <summary>
    /// A thread whose row ends is idle for the rest of its launch. So launches keep to this share of the steps so far.
    /// </summary>
    private const double ShareOfStepsSoFar = 0.25;

    /// <summary>Shorter launches would lose more in saving and restoring rows than they spare idle threads.</summary>
    private const int WorthwhileSteps = 3 * ThreadKernel.StepsBetweenPasses;

    private long stepsSoFar;

    public int Steps { get; private set; } = FewestSteps;

    public void Took(TimeSpan time)
    {
        stepsSoFar += Steps;
        double seconds = Math.Max(time.TotalSeconds, 1.0 / TimeSpan.TicksPerSecond);
        double byTime = Steps * Math.Min(FastestGrowth, longestSeconds / seconds);
        double byIdleness = hasWarps ? Math.Max(WorthwhileSteps, ShareOfStepsSoFar * stepsSoFar) : MostSteps;
        Steps = (int)Math.Clamp(Math.Min(byTime, byIdleness), FewestSteps, MostSteps);

        // A launch ends with a pass over deferred work, which had better be one that was due anyway.
        if (Steps > ThreadKernel.StepsBetweenPasses)
        {
            Steps -= Steps % ThreadKernel.StepsBetweenPasses;
        }
    }
}
