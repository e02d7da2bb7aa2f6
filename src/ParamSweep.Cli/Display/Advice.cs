using ParamSweep.Analysis;
using ParamSweep.Kernels;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Display;

/// <summary>What to change when a run's rows failed or leave doubt.</summary>
internal static class Advice
{
    /// <summary>A few unsettled rows line every border between regimes; more call for a remedy.</summary>
    private const double ManyUnsettled = 0.1;

    /// <summary>An obstacle is worth a line if it holds up at least this share as many rows as the commonest.</summary>
    private const double Common = 0.5;

    private static readonly Obstacle[] OfUnsettled =
    [
        Obstacle.ShortWindow, Obstacle.Chance, Obstacle.Readings, Obstacle.Trend, Obstacle.Wandering, Obstacle.Saddles,
    ];

    private static readonly Obstacle[] OfSteps = [Obstacle.LongRun, Obstacle.Stiffness, Obstacle.Singularity];

    /// <summary>Counts the failed rows by cause, each with its remedy.</summary>
    public static void OnFailures(Sweep sweep, Tally tally, TextWriter log)
    {
        for (var failure = Failure.None + 1; failure < (Failure)byte.MaxValue; failure++)
        {
            if (tally.Count(failure) is > 0 and var count)
            {
                var (cause, remedy) = Explain(failure, sweep, tally);
                log.WriteLine($"warning: {Figures.Rows(count)} failed: {cause}.");
                log.WriteLine($"  {remedy}");
            }
        }
    }

    /// <summary>Says why many rows are unsettled, and points out a step too coarse for those that finished.</summary>
    public static void OnDoubts(Sweep sweep, Tally tally, TextWriter log)
    {
        long unsettled = tally.Count("unsettled");
        if (unsettled > ManyUnsettled * tally.Rows)
        {
            log.WriteLine($"note: {Figures.Share(unsettled, tally.Rows)} of the rows are unsettled.");
            log.WriteLine($"  {Remedies(OfUnsettled, sweep, tally)}");
        }

        if (tally.Count(UnseenFate.Vanished) is > 0 and var vanished)
        {
            log.WriteLine($"note: a population all but vanishes in {Figures.Rows(vanished)}.");
            log.WriteLine("  To track who is lost and when, add, say, --set extinction.threshold=1e-6.");
        }

        if (tally.Count(UnseenFate.Recovered) is > 0 and var recovered)
        {
            log.WriteLine($"note: in {Figures.Rows(recovered)}, a state counted as extinct ends above its threshold.");
            log.WriteLine("  To keep what has fallen from recovering, set extinction.action = \"remove\".");
        }

        if (tally.Coarse > 0)
        {
            log.WriteLine($"note: step_error is above {Tally.CoarseStepError} in {Figures.Rows(tally.Coarse)}.");
            log.WriteLine($"  Their values may be inaccurate. {FinerSteps(sweep)}");
        }
    }

    private static (string Cause, string Remedy) Explain(Failure failure, Sweep sweep, Tally tally) => failure switch
    {
        Failure.StepTooLarge => ("the step is too large", FinerSteps(sweep)),
        Failure.Undefined => (
            "a rate or an initial value is not a number",
            "Look in the equations for 0/0, an overflow, or a root or logarithm of a negative value."),
        Failure.OutOfSteps => ("error control ran out of steps", Remedies(OfSteps, sweep, tally)),
        Failure.NegativeStart => (
            "a population has a negative initial value",
            "Keep [initial] at or above 0, or give no extinction threshold to a state that may be negative."),
        Failure.RoundedToBarrier => (
            "a state came too near a limit, such as a frequency of 1, for the precision to follow it back",
            (sweep.Solver.Precision == Precision.Single ? "Set solver.precision = \"double\", or give" : "Give")
                + " the gap an equation of its own: add a state q with q' = -p', and write q for 1 - p."),
        Failure.Underflow => (
            "a population became too small for the precision to hold",
            (sweep.Solver.Precision == Precision.Single ? "Set solver.precision = \"double\", or set" : "Set")
                + " extinction.action to \"remove\" or \"stop\", so that it ends at its threshold."),
        Failure.Chatter => (
            "switches or events chatter: they come ever faster, so that time stands still",
            "Let each event move the state well away from its condition, or use one level to switch on and another to "
                + "switch off."),
        Failure.Stiff => ("the equations are stiff", "Set solver.method = \"rosenbrock\"."),
        _ => throw new ArgumentOutOfRangeException(nameof(failure)),
    };

    /// <summary>A line for each common obstacle. Rows kept from an earlier run have none on record.</summary>
    private static string Remedies(Obstacle[] obstacles, Sweep sweep, Tally tally)
    {
        long most = obstacles.Max(tally.Count);

        // A short window is only what is left when nothing else was found, so it is named only if it leads.
        IEnumerable<string> lines = obstacles
            .Where(obstacle => tally.Count(obstacle) >= (obstacle == Obstacle.ShortWindow ? most : Common * most))
            .OrderByDescending(tally.Count)
            .Select(obstacle => Remedy(obstacle, sweep));
        return most == 0
            ? "Look at one of them with paramsweep simulate."
            : string.Join($"{Environment.NewLine}  ", lines.Distinct());
    }

    private static string Remedy(Obstacle obstacle, Sweep sweep) => obstacle switch
    {
        Obstacle.ShortWindow when !sweep.Summaries.Cycle =>
            "Cycles are not looked for: set summaries.cycle = true to tell them apart.",
        Obstacle.ShortWindow when sweep.Time.Until == Until.End =>
            $"Give them longer to settle or repeat: raise time.end (now {sweep.Time.OnClock(sweep.Time.End)}). "
                + "With time.until = \"settled\", only the rows that need it take that long.",
        Obstacle.ShortWindow =>
            $"Give them longer to settle or repeat: raise time.end (now {sweep.Time.End}).",
        Obstacle.Chance when sweep.System.HasNoise =>
            "Noise never lets a row settle. Its range and extinction columns describe it.",
        Obstacle.Chance => "Random events never let a row settle. Its range and extinction columns describe it.",
        Obstacle.Readings => "They follow readings that do not repeat. Their final and range columns describe them.",
        Obstacle.Trend => "The forcing has a trend, so they never settle. Their final and range columns describe them.",
        Obstacle.Wandering when sweep.Summaries.Lyapunov =>
            "They pass many peaks without repeating. A lyapunov column well above 0 points to chaos.",
        Obstacle.Wandering =>
            "They pass many peaks without repeating, as in chaos. Set summaries.lyapunov = true to tell.",
        Obstacle.Saddles =>
            "They go from one near-extinction to the next, as on a heteroclinic cycle, which never repeats. "
                + "An extinction threshold with the action \"remove\" shows who is left.",
        Obstacle.Stiffness when sweep.Solver.Method is not (Method.Rosenbrock or Method.Auto) =>
            "The equations are stiff: set solver.method = \"auto\", or \"rosenbrock\".",
        Obstacle.Singularity =>
            "A rate becomes all but infinite at their end_time. Look in the equations for a divisor that reaches 0.",
        _ => "Raise solver.max_steps, loosen solver.tolerance or lower time.end.",
    };

    private static string FinerSteps(Sweep sweep) => sweep switch
    {
        { Solver.IsControlled: true } => "Lower solver.tolerance.",
        { System.HasNoise: true } => $"Lower solver.step (now {sweep.Solver.Step}).",
        _ => $"Lower solver.step (now {sweep.Solver.Step}), or leave it out to have each row's steps error-controlled.",
    };
}
