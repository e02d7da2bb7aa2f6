using ParamSweep.Kernels;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Display;

/// <summary>What to change when a run's rows failed or leave doubt.</summary>
internal static class Advice
{
    /// <summary>A few unsettled rows line every border between regimes; more mean that the window is short.</summary>
    private const double ManyUnsettled = 0.1;

    /// <summary>Counts the failed rows by cause, each with its remedy.</summary>
    public static void OnFailures(Sweep sweep, Tally tally, TextWriter log)
    {
        for (var failure = Failure.None + 1; failure < (Failure)byte.MaxValue; failure++)
        {
            if (tally.Count(failure) is > 0 and var count)
            {
                var (cause, remedy) = Explain(failure, sweep.Solver);
                log.WriteLine($"warning: {Figures.Rows(count)} failed: {cause}.");
                log.WriteLine($"  {remedy}");
            }
        }
    }

    /// <summary>Points out a window too short, or a step too coarse, for the rows that finished.</summary>
    public static void OnDoubts(Sweep sweep, Tally tally, TextWriter log)
    {
        long unsettled = tally.Count("unsettled");
        if (unsettled > ManyUnsettled * tally.Rows && !sweep.System.IsRandom)
        {
            log.WriteLine($"note: {Figures.Share(unsettled, tally.Rows)} of the rows are unsettled.");
            log.WriteLine(sweep.Summaries.Cycle
                ? $"  Give them longer to settle or repeat: raise time.end (now {sweep.Time.End})."
                : "  Cycles are not looked for: set summaries.cycle = true to tell them apart.");
        }

        if (tally.Coarse > 0)
        {
            log.WriteLine($"note: step_error is above {Tally.CoarseStepError} in {Figures.Rows(tally.Coarse)}.");
            log.WriteLine($"  Their values may be inaccurate. {FinerSteps(sweep.Solver)}");
        }
    }

    private static (string Cause, string Remedy) Explain(Failure failure, SolverSettings solver) => failure switch
    {
        Failure.StepTooLarge => ("the step is too large", FinerSteps(solver)),
        Failure.Undefined => (
            "a rate or a start is not a number",
            "Look in the equations for 0/0, an overflow, or a root or logarithm of a negative value."),
        Failure.OutOfSteps => (
            "error control ran out of steps",
            "Raise solver.max_steps, loosen solver.tolerance or lower time.end."
                + (solver.Method == Method.Rosenbrock ? "" : " For stiff equations, use method = \"rosenbrock\".")),
        Failure.NegativeStart => (
            "a population has a negative start",
            "Keep [initial] at or above 0, or give no extinction threshold to a state that may be negative."),
        Failure.RoundedToBarrier => (
            "a state came too near a limit, such as a frequency of 1, for the precision to follow it back",
            (solver.Precision == Precision.Single ? "Set solver.precision = \"double\", or give" : "Give")
                + " the gap an equation of its own: write q for 1 - p, and add q' = -p' with q as a factor."),
        Failure.Underflow => (
            "a population became too small for the precision to hold",
            (solver.Precision == Precision.Single ? "Set solver.precision = \"double\", or set" : "Set")
                + " extinction.action to \"remove\" or \"stop\", so that it ends at its threshold."),
        _ => throw new ArgumentOutOfRangeException(nameof(failure)),
    };

    private static string FinerSteps(SolverSettings solver) => solver.IsControlled
        ? "Lower solver.tolerance."
        : $"Lower solver.step (now {solver.Step}), or leave it out to have each row's steps error-controlled.";
}
