using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Display;

/// <summary>Says, after a long run with the default method, what <c>auto</c> would have saved.</summary>
internal static class SpeedAdvice
{
    /// <summary>A smaller gain than this is within the error of the trial.</summary>
    private const double LeastSpeedUp = 1.5;

    /// <summary>The trial may take this share of the run's own time.</summary>
    private const double ShareForTrial = 0.2;

    private static readonly TimeSpan LongRun = TimeSpan.FromSeconds(10);

    public static void OnMethod(Sweep sweep, TimeSpan elapsed, TextWriter log, CancellationToken cancellation)
    {
        if (sweep.Solver.Method != Method.Rk4 || sweep.System.HasNoise || elapsed < LongRun || log == TextWriter.Null)
        {
            return;
        }

        if (MethodTrial.SpeedUpOfAuto(sweep, ShareForTrial * elapsed, cancellation) is > LeastSpeedUp and var factor)
        {
            string saving = Figures.Duration(elapsed.TotalSeconds * (1 - 1 / factor));
            log.WriteLine($"note: on a sample of these rows, the method auto is {factor:0.#} times as fast.");
            log.WriteLine($"  Set solver.method = \"auto\"{(sweep.Solver.Step is null ? "" : ", and no step,")} "
                + $"to save about {saving}.");
        }
    }
}
