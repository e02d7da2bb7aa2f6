using ParamSweep.Expressions;
using ParamSweep.Kernels;
using ParamSweep.Kernels.Checks;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>Turns what the kernel gathered for a row into its verdicts. One instance serves one thread.</summary>
internal sealed class Analyst
{
    private readonly Sweep sweep;
    private readonly Trajectory trajectory;
    private readonly TimeDependence forcing;
    private readonly SteadyRule steady;
    private readonly SlidingConstraints? sliding;
    private readonly SteadyRule? steadyOnSwitch;
    private readonly CircledPoint circledPoint;
    private readonly Recurrence recurrence;
    private readonly Disturbance disturbance;
    private readonly Extinctions? extinctions;
    private readonly Diagnosis diagnosis;
    private readonly Evaluator? outputs;
    private readonly bool seeksCircled;

    public Analyst(Sweep sweep, Trajectory trajectory)
    {
        (this.sweep, this.trajectory) = (sweep, trajectory);
        Row = new Readings(sweep.System.InputCount, trajectory.FinalChanging);
        disturbance = new Disturbance(sweep, trajectory, Row);
        outputs = sweep.System.Outputs.Count > 0 ? new Evaluator([.. sweep.System.Outputs.Select(o => o.Value)]) : null;
        Finding = new Finding(sweep.System.States.Count, sweep.System.Outputs.Count);
        diagnosis = new Diagnosis(sweep, trajectory, Row, Finding, disturbance);
        extinctions = trajectory.Extinction is { } observer ? new Extinctions(sweep, observer, Row, Finding) : null;
        var model = new RowModel(sweep, trajectory, Row, Finding);
        forcing = TimeDependence.Of(sweep.System);
        steady = new SteadyRule(sweep, trajectory, Row, Finding, model);
        if (trajectory.Switching is { } switching && switching.System.SlidingModes.Any(mode => mode is not null))
        {
            sliding = new SlidingConstraints(switching.System, Row);
            Sweep onSwitch = sweep with { System = sliding.WithSlidingRates(sweep.System) };
            var slidingModel = new RowModel(onSwitch, trajectory, Row, Finding, sliding);
            steadyOnSwitch = new SteadyRule(onSwitch, trajectory, Row, Finding, slidingModel);
        }

        circledPoint = new CircledPoint(sweep, trajectory, Row, Finding, model);
        recurrence = new Recurrence(sweep, trajectory, Row, Finding, disturbance);
        seeksCircled = sweep.Summaries.Stability || sweep.Summaries.Cycle;
    }

    public Readings Row { get; }

    public Finding Finding { get; }

    /// <summary>Fills <see cref="Finding"/> for the current <see cref="Row"/>.</summary>
    public void Analyse()
    {
        var outcome = (Outcome)Row[trajectory.Termination.Reason];
        Finding.Failure = (Failure)Row[trajectory.Termination.Failure];
        Finding.EndTime = outcome == Outcome.Finished ? sweep.Time.End : Row[trajectory.EndTime];
        Finding.StepError = Row[trajectory.StepError];
        Finding.Period = Finding.PeaksPerPeriod = double.NaN;
        Finding.Spectrum = null;
        Finding.IsForced = forcing.Acts(Row.Inputs);
        Row.Copy(trajectory.Final, Finding.Final);
        outcome = extinctions?.Read(outcome) ?? outcome;
        disturbance.Read();
        outputs?.Evaluate(Finding.EndTime, Finding.Final, Row.Inputs, Finding.Outputs);
        Finding.Regime = Judge(outcome);
        Finding.Obstacle = diagnosis.Find();
        Finding.Lyapunov = outcome == Outcome.Finished && trajectory.Tangent is { } tangent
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
        if (outcome != Outcome.Diverged && Finding.StepError > FailureDetector.BrokenError)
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
            Finding.Spectrum = disturbance.Recurs ? null : Finding.Spectrum;
            return Regime.Steady;
        }

        bool hasPoint = outcome != Outcome.Diverged && !Finding.IsForced && !disturbance.Recurs;
        Spectrum? circled = hasPoint && seeksCircled ? circledPoint.Find() : null;
        Regime regime = JudgeMoving(outcome, circled);
        circledPoint.Reconcile(regime);
        return regime;
    }

    private bool IsSteady(SteadyRule rule) => disturbance.AllowsRest ? rule.Holds() : rule.DiesOut(disturbance);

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
        Finding.Failure = failure;
        return Regime.Failed;
    }
}
