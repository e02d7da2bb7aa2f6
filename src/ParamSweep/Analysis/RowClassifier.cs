using ParamSweep.Expressions;
using ParamSweep.Kernels;
using ParamSweep.Kernels.Checks;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>Turns what the kernel gathered for a row into its verdicts. One instance serves one thread.</summary>
internal sealed class RowClassifier
{
    private readonly Sweep sweep;
    private readonly Trajectory trajectory;
    private readonly TimeDependence forcing;
    private readonly SteadyRule steady;
    private readonly SlidingConstraints? sliding;
    private readonly SteadyRule? steadyOnSwitch;
    private readonly CircledPoint circledPoint;
    private readonly Recurrence recurrence;
    private readonly EventConstraints events;
    private readonly Extinctions? extinctions;
    private readonly Diagnosis diagnosis;
    private readonly Evaluator? outputs;
    private readonly bool seeksCircled;

    public RowClassifier(Sweep sweep, Trajectory trajectory)
    {
        (this.sweep, this.trajectory) = (sweep, trajectory);
        Row = new KernelOutputs(sweep.System.InputCount, trajectory.FinalChanging);
        events = new EventConstraints(sweep, trajectory, Row);
        outputs = sweep.System.Outputs.Count > 0 ? new Evaluator([.. sweep.System.Outputs.Select(o => o.Value)]) : null;
        Verdict = new RowVerdict(sweep.System.States.Count, sweep.System.Outputs.Count);
        diagnosis = new Diagnosis(sweep, trajectory, Row, Verdict, events);
        extinctions = trajectory.Extinction is { } observer ? new Extinctions(sweep, observer, Row, Verdict) : null;
        var model = new RowModel(sweep, trajectory, Row, Verdict);
        forcing = TimeDependence.Of(sweep.System);
        steady = new SteadyRule(sweep, trajectory, Row, Verdict, model);
        if (trajectory.Switching is { } switching && switching.System.SlidingModes.Any(mode => mode is not null))
        {
            sliding = new SlidingConstraints(switching.System, Row);
            Sweep onSwitch = sweep with { System = sliding.WithSlidingRates(sweep.System) };
            var slidingModel = new RowModel(onSwitch, trajectory, Row, Verdict, sliding);
            steadyOnSwitch = new SteadyRule(onSwitch, trajectory, Row, Verdict, slidingModel);
        }

        circledPoint = new CircledPoint(sweep, trajectory, Row, Verdict, model);
        recurrence = new Recurrence(sweep, trajectory, Row, Verdict, events);
        seeksCircled = sweep.Summaries.Stability || sweep.Summaries.Cycle;
    }

    public KernelOutputs Row { get; }

    public RowVerdict Verdict { get; }

    /// <summary>Fills <see cref="Verdict"/> for the current <see cref="Row"/>.</summary>
    public void Analyse()
    {
        var outcome = (Outcome)Row[trajectory.Termination.Reason];
        Verdict.Failure = (Failure)Row[trajectory.Termination.Failure];
        Verdict.EndTime = outcome == Outcome.Finished ? sweep.Time.End : Row[trajectory.EndTime];
        Verdict.StepError = Row[trajectory.StepError];
        Verdict.Period = Verdict.PeaksPerPeriod = double.NaN;
        Verdict.Spectrum = null;
        Verdict.IsForced = forcing.Acts(Row.Inputs);
        Row.Copy(trajectory.Final, Verdict.Final);
        outcome = extinctions?.Read(outcome) ?? outcome;
        events.Read();
        outputs?.Evaluate(Verdict.EndTime, Verdict.Final, Row.Inputs, Verdict.Outputs);
        Verdict.Regime = Judge(outcome);
        Verdict.Obstacle = diagnosis.Find();
        Verdict.Lyapunov = outcome == Outcome.Finished && trajectory.Tangent is { } tangent
            ? Row[tangent.Growth] / (sweep.Time.End - sweep.Time.Transient)
            : double.NaN;
    }

    private Regime Judge(Outcome outcome)
    {
        if (outcome == Outcome.Failed)
        {
            return Regime.Failed;
        }

        // A step that was forgiven as the start of a blow-up was not, if the row went on.
        if (outcome != Outcome.Diverged && Verdict.StepError > FailureDetector.BrokenError)
        {
            return Fail(Failure.StepTooLarge);
        }

        // Something that became too small to hold may have been on its way back when the row ended.
        var pending = (Failure)Row[trajectory.Underflow.Pending];
        if (pending != Failure.None)
        {
            return Fail(pending);
        }

        bool isSliding = sliding is { IsSliding: true };
        SteadyRule rule = isSliding ? steadyOnSwitch! : steady;
        if (outcome == Outcome.Finished && IsSteady(rule))
        {
            Verdict.Spectrum = events.Recurs ? null : Verdict.Spectrum;
            return Regime.Steady;
        }

        bool hasPoint = outcome != Outcome.Diverged && !Verdict.IsForced && !events.Recurs;
        Spectrum? circled = hasPoint && seeksCircled ? circledPoint.Find() : null;
        Regime regime = JudgeMoving(outcome, circled);
        circledPoint.Reconcile(regime);
        return regime;
    }

    private bool IsSteady(SteadyRule rule) => events.AllowsRest ? rule.Holds() : rule.DiesOut(events);

    private Regime JudgeMoving(Outcome outcome, Spectrum? circled)
    {
        if (outcome == Outcome.Finished && recurrence.IsPeriodic(circled))
        {
            return Regime.Periodic;
        }

        return outcome switch
        {
            Outcome.Diverged => Regime.Diverged,
            Outcome.Extinct => Regime.Extinct,
            _ => recurrence.Otherwise(),
        };
    }

    private Regime Fail(Failure failure)
    {
        Verdict.Failure = failure;
        return Regime.Failed;
    }
}
