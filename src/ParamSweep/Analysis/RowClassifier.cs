using ParamSweep.Analysis.Equilibria;
using ParamSweep.Analysis.Measured;
using ParamSweep.Analysis.Rules;
using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Kernels;
using ParamSweep.Models.Switches;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>
/// Gives a measured row of any model its verdict on the host, by trying each regime's rule in the order of
/// kernels-docs/verdicts.md. One instance serves one thread.
/// </summary>
internal sealed class RowClassifier
{
    private readonly TimeDependence forcing;
    private readonly EventConstraints events;
    private readonly Extinctions? extinctions;
    private readonly Evaluator? starts;
    private readonly Evaluator? outputs;
    private readonly SteadyRule steady;
    private readonly SlidingConstraints? sliding;
    private readonly SteadyRule? steadyOnSwitch;
    private readonly CircledPoint? circledPoint;
    private readonly MovingRules? moving;
    private readonly Findings findings;
    private readonly Diagnosis diagnosis;
    private readonly bool hasNoise;

    /// <param name="row">The record that each row in turn is read into.</param>
    /// <param name="switched">The model with its switches as modes, if the kernel locates them.</param>
    public RowClassifier(Sweep sweep, MeasuredRow row, SwitchedSystem? switched)
    {
        Row = row;
        hasNoise = sweep.System.HasNoise;
        Verdict = new RowVerdict(sweep.System.States.Count, sweep.System.Outputs.Count);
        forcing = TimeDependence.Of(sweep.System);
        events = new EventConstraints(sweep, row);
        diagnosis = new Diagnosis(sweep, row, Verdict, events);
        if (sweep.Extinction is not null)
        {
            extinctions = new Extinctions(sweep.Extinction, row.Kernel);
            starts = new Evaluator([.. sweep.System.States.Select(state => state.Start)]);
        }

        findings = new Findings(row.Kernel, extinctions, sweep.System.Outputs.Count);
        if (sweep.System.Outputs.Count > 0)
        {
            var formulas = new PiecewiseFormulas(sweep.System, switched);
            outputs = new Evaluator([.. sweep.System.Outputs.Select(output => formulas.AtPoint(output.Value))]);
        }

        var model = new RowModel(sweep, row, Verdict);
        steady = new SteadyRule(sweep, row, Verdict, model, events.Series);
        if (switched is not null && switched.SlidingModes.Any(mode => mode is not null))
        {
            sliding = new SlidingConstraints(switched, row);
            Sweep onSwitch = sweep with { System = sliding.WithSlidingRates(sweep.System) };
            var modelOnSwitch = new RowModel(onSwitch, row, Verdict, sliding);
            steadyOnSwitch = new SteadyRule(onSwitch, row, Verdict, modelOnSwitch, events.Series);
        }

        if (sweep.Summaries.Stability || sweep.Summaries.Cycle)
        {
            circledPoint = new CircledPoint(row, Verdict, model);
        }

        if (row.Kernel.Recurrences is not null)
        {
            moving = new MovingRules(sweep, new OrbitEvidence(row.Kernel, new Influences(sweep, row, Verdict, events)));
        }
    }

    public MeasuredRow Row { get; }

    public RowVerdict Verdict { get; }

    /// <summary>Fills <see cref="Verdict"/> for the current <see cref="Row"/>.</summary>
    public void Classify()
    {
        Outcome outcome = DescribeEnding();
        Verdict.IsForced = forcing.Acts(Row.Inputs);
        events.Read();
        Verdict.Failure = (Failure)FailedRule.Cause(Row.Kernel).Known;
        Verdict.Regime = FindRegime(outcome);
        if (outcome == Outcome.Finished)
        {
            Verdict.Lyapunov = Row.Kernel.Lyapunov.Known;
        }
    }

    /// <summary>Notes what kept the row that was last classified from a verdict, if anything did.</summary>
    public void Diagnose() => Verdict.Obstacle = diagnosis.Find();

    /// <summary>Finds the obstacle of a row that the verdict program left unsettled, or found to have failed.</summary>
    public Obstacle ObstacleOf(Failure failure)
    {
        DescribeEnding();
        Verdict.Failure = failure;
        Verdict.Regime = failure == Failure.None ? Regime.Unsettled : Regime.Failed;
        Diagnose();

        // Only this obstacle depends on the row's fixed point, which takes far longer to find than all the rest.
        if (Verdict.Obstacle == Obstacle.Saddles)
        {
            Classify();
            Diagnose();
        }

        return Verdict.Obstacle;
    }

    /// <summary>Fills only what needs no rule: the row's last time, state and outputs, and its extinctions.</summary>
    /// <returns>The row's outcome, which an extinction at the very start can change.</returns>
    public Outcome DescribeEnding()
    {
        Verdict.Begin(Row);
        Outcome outcome = extinctions is null ? Row.Outcome : ReadExtinctions(extinctions);
        outputs?.Evaluate(Verdict.EndTime, Verdict.Final, Row.Inputs, Verdict.Outputs);
        return outcome;
    }

    /// <summary>Gathers the verdict and the summaries, as they now stand, for the result's columns.</summary>
    public Findings Report()
    {
        findings.Regime = (int)Verdict.Regime;
        findings.Failure = (int)Verdict.Failure;
        findings.EndTime = Verdict.EndTime;
        findings.Period = Verdict.Period;
        findings.PeaksPerPeriod = Verdict.PeaksPerPeriod;
        findings.Eigenvalues = Spectrum.Summary(Verdict.Spectrum);
        findings.Lyapunov = Verdict.Lyapunov;
        Copy(Verdict.Final, findings.Final);
        Copy(Verdict.Outputs, findings.Outputs);
        Copy(Row.Summaries, findings.Summaries);
        Copy(Verdict.Lag, findings.Lag);
        Copy(Verdict.Equilibrium, findings.Equilibrium);
        return findings;
    }

    private static void Copy(double[] numbers, Real[] reals)
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            reals[i] = numbers[i];
        }
    }

    private Outcome ReadExtinctions(Extinctions fallen)
    {
        fallen.Read();
        for (int i = 0; i < Verdict.IsRemoved.Length; i++)
        {
            Verdict.IsRemoved[i] = fallen.IsRemoved(i).Known;
        }

        Outcome outcome = Row.Outcome;
        if (fallen.EndedRowAtStart.Known)
        {
            starts!.Evaluate(0, [], Row.Inputs, Verdict.Final);
            outcome = Outcome.Extinct;
        }

        if (outcome == Outcome.Extinct)
        {
            Verdict.EndTime = fallen.FirstTime.Known;
        }

        return outcome;
    }

    private Regime FindRegime(Outcome outcome)
    {
        if (Verdict.Failure != Failure.None)
        {
            return Regime.Failed;
        }

        if (outcome == Outcome.Diverged)
        {
            return Regime.Diverged;
        }

        // A noisy path neither rests nor repeats, so no further rule applies to it.
        if (hasNoise)
        {
            return outcome == Outcome.Extinct ? Regime.Extinct : Regime.Unsettled;
        }

        if (outcome == Outcome.Finished && IsSteady())
        {
            return Regime.Steady;
        }

        // Under forcing or recurring events, the equations' own fixed points say nothing of the row.
        bool hasFixedPoints = !Verdict.IsForced && !events.Recurs;
        Spectrum? circled = hasFixedPoints ? circledPoint?.Find() : null;
        Regime regime = outcome == Outcome.Extinct ? Regime.Extinct : FindMovingRegime(circled);
        circledPoint?.Reconcile(regime);
        return regime;
    }

    private bool IsSteady()
    {
        SteadyRule rule = sliding is { IsSliding: true } ? steadyOnSwitch! : steady;
        bool isSteady = events.AllowsRest ? rule.Holds() : rule.DiesOut(events);
        if (events.Recurs)
        {
            Verdict.Spectrum = null;
        }

        return isSteady;
    }

    /// <param name="circled">The spectrum of the fixed point that the orbit goes round.</param>
    private Regime FindMovingRegime(Spectrum? circled)
    {
        if (moving is null)
        {
            return Regime.Unsettled;
        }

        Motion motion = moving.Judge(Spectrum.Summary(circled));
        var regime = (Regime)motion.Regime.Known;
        if (regime == Regime.Periodic)
        {
            Recurrences searches = Row.Kernel.Recurrences!;
            Verdict.Period = motion.Period.Known;
            Verdict.PeriodShownBy = motion.IsShownLate.Known ? searches.Late : searches.Whole;
            Verdict.PeaksPerPeriod = moving.PeaksPerPeriod(motion).Known;
            for (int i = 0; i < Verdict.Lag.Length; i++)
            {
                Verdict.Lag[i] = moving.Lag(motion, i).Known;
            }
        }

        return regime;
    }
}
