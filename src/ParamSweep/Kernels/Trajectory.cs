using ParamSweep.Expressions;
using ParamSweep.Kernels.Observers;
using ParamSweep.Kernels.Program;
using ParamSweep.Kernels.Steppers;
using ParamSweep.Kernels.Switches;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// One row's life: the constructor starts it, <see cref="Attempt"/> and <see cref="Review"/> take turns, and
/// <see cref="Finish"/> ends it.
/// </summary>
internal sealed class Trajectory
{
    private readonly Sweep sweep;
    private readonly StepController clock;
    private readonly StopTimes stopTimes;
    private readonly IntegratorState motion;
    private readonly Discontinuity? discontinuity;
    private readonly SafeRange fence;
    private readonly DeferredTurns? examination;
    private readonly MisfitObserver? misfit;
    private readonly Observer[] observers;
    private readonly Variable inWindow = new(0);

    public Trajectory(Sweep sweep)
    {
        this.sweep = sweep;
        Stepper stepper = Stepper.For(sweep.Solver);
        double epsilon = NumberFormat.Current.Epsilon;
        double tolerance = Math.Max(sweep.Solver.Tolerance ?? stepper.DefaultTolerance, 4 * epsilon);
        Switching = Switching.For(sweep, tolerance, ChangedParameters, IsPresent);
        bool locates = Switching is not null;
        bool splitsSteps = Cuts || locates || sweep.System.Events.Count > 0 || sweep.Data is not null;
        clock = sweep.Solver.IsControlled
            ? new AdaptiveStep(sweep, tolerance, stepper.ErrorOrder, locates)
            : new FixedStep(sweep.Solver.Step!.Value, sweep.Time, splitsSteps, locates);

        // Interpolation is of order 4, so it is less exact than the steps of a higher method.
        Noise = Math.Max(4 * epsilon, sweep.Solver.IsControlled
            ? Math.Pow(tolerance, Math.Min(1, 4.0 / stepper.ErrorOrder)) : 1e-10);

        Reals start = Equations.Evaluate([.. sweep.System.States.Select(s => s.Start)], 0, new Reals([]));
        FailureDetector = new FailureDetector(sweep, Termination, Evaluate, start);
        Scale = new ErrorScale(sweep, FailureDetector, Evaluate, start);
        Events = sweep.System.Events.Count > 0 ? new Events(sweep, Termination, Underflow) : null;
        Extinction = sweep.Extinction is null
            ? null
            : new ExtinctionObserver(sweep.System, sweep.Extinction, start, Events?.Parameters.Value);
        TangentVector = sweep.Summaries.Lyapunov
            ? new TangentVector(start, Scale.Largest, sweep.Time, Accumulators.LeftOut(sweep.System))
            : null;
        Expr[] rates = [.. Switching?.System.Rates ?? sweep.System.States.Select(s => s.Rate)];
        var equations = new Equations(
            TangentVector is null ? rates : TangentVector.Extend(rates),
            () => Switching?.Modes.Changing ?? ChangedParameters(),
            applies: i => IsPresent(i % start.Count));
        motion = new IntegratorState(
            sweep, stepper, equations, TangentVector is null
                ? start
                : new Reals([.. start, .. TangentVector.Initial(sweep.System, start)]));
        misfit = sweep.Data is null ? null : new MisfitObserver(sweep.Data);
        stopTimes = new StopTimes(
            sweep.Time, controller, () => (Events?.Appointments ?? []).Concat(misfit is null ? [] : [misfit.Next]));
        discontinuity = Events is null && !locates
            ? null
            : new Discontinuity(integrator, stopTimes, Termination, Switching, Events);
        discontinuity?.Start();
        StopIfExtinct();
        Termination.Fail(!integrator.Here.Slope.Norm().IsFinite, Failure.Undefined);

        Observer[] ofTurns = [.. Observer.For(sweep, start, controller.UniformStep, Noise)];
        examination = ofTurns.Length > 0
            ? new DeferredTurns(ofTurns, start.Count, (controller.UniformStep, sweep.Time.Transient == 0)) : null;
        observers = misfit is null ? ofTurns : [.. ofTurns, misfit];
        Cycle = ofTurns.OfType<CycleObserver>().SingleOrDefault();
        Jump = discontinuity is null ? null : (Variable.Output(0), Variables.Output(start), Variables.Output(start));
        Flag.When(sweep.Time.Transient == 0, OpenWindow);
        stopTimes.Aim(inWindow.Value > 0);
        fence = new SafeRange(sweep.System, FailureDetector, Cuts ? null : Extinction);
    }

    public Termination Termination { get; } = new();

    public FailureDetector FailureDetector { get; }

    public Signs Signs => Signs;

    public ErrorScale Scale { get; }

    public Events? Events { get; }

    public Switching? Switching { get; }

    public ExtinctionObserver? Extinction { get; }

    public CycleObserver? Cycle { get; }

    public LateRangeObserver? LateRange => observers.OfType<LateRangeObserver>().SingleOrDefault();

    public TangentVector? TangentVector { get; }

    /// <summary>A mark that flips at each switch or event, and where the row was just before the last.</summary>
    public (Variable Mark, Variables State, Variables Slope)? Jump { get; }

    /// <summary>
    /// The relative size of what the numerics alone can do to a state in one cycle, a fixed step's error apart.
    /// </summary>
    public double Noise { get; }

    /// <summary>The largest relative error of a step.</summary>
    public Variable StepError { get; } = Variable.Output(0);

    public Variable EndTime { get; private set; } = null!;

    public Variables Final { get; private set; } = null!;

    public Variables FinalSlope { get; private set; } = null!;

    /// <summary>The last values of what formulas read after the inputs; null if they read nothing more.</summary>
    public Variables? FinalChanging { get; private set; }

    public IEnumerable<(string Column, Variable Value)> Measurements => observers.SelectMany(o => o.Measurements);

    /// <summary>Whether an extinction cuts its step short.</summary>
    private bool Cuts => sweep.Extinction is { Action: not ExtinctionAction.Record };

    public void Attempt() => integrator.Attempt(controller.Time, controller.Length);

    /// <summary>Takes the attempted step, and shows it to the observers.</summary>
    public void Review()
    {
        (Real t, Real h, Point from, Reals before) = (controller.Time, controller.Length, integrator.Here, integrator.State.Value);
        (Flag accepted, Real trialError, Location? location) = integrator.Take(controller, Scale, TangentVector, Switching?.Locator);
        Switching?.Projection.Project(t + If(accepted, h, 0), integrator.State);
        Flag atSwitch = location?.Reaches ?? false;
        Flag.When(atSwitch, () => Switching!.Modes.PutOnLevels(t, integrator.State, Switching.Locator.Reached.Value));
        (Real share, Real error) = (If(accepted, 1, 0), If(accepted, trialError, 0));
        StepError.Value = sweep.Summaries.Error ? Max(error, StepError) : StepError;
        var step = new DenseStep(
            t, share * h, from, integrator.Here, inWindow.Value > 0, sweep.Solver.IsControlled ? 0 : StepError);
        if (Cuts)
        {
            Real kept = CutAtExtinction(step, before, error);
            (share, step) = (share * kept, step with { Length = step.Length * kept, To = integrator.Here });
        }

        Tick tick = controller.Advance(share);
        if (location is not null)
        {
            controller.Shorten(location.Retry);
        }

        bool seesTurns = examination is not null || Extinction is not null;
        bool followsEachStep = !seesTurns || TangentVector is not null || sweep.Solver.IsControlled;
        Scale.Follow(step.To.State, followsEachStep);
        Array.ForEach(observers, observer => observer.Follow(step));

        // All else is rare, and waits behind one branch.
        Flag trialUndefined = sweep.Solver.IsControlled ? trialError.IsNaN : false;
        Flag cut = Cuts ? accepted & (step.Length < h) : false;
        SignFlag trouble = tick.SignFlag | fence.IsCrossed(step.To.State)
            | (sweep.Solver.IsControlled || !sweep.Summaries.Error
                ? new SignFlag(0)
                : SignFlag.Above(error, FailureDetector.BrokenError))
            | (Extinction?.Arrives(step.To.State) ?? false)
            | (trialUndefined | cut | atSwitch | (TangentVector?.Notices(integrator.State.Value) ?? false));
        Flag.When((seesTurns ? trouble | step.Turn : trouble).IsSet, () =>
        {
            // Reading the new state back from its slots spares the inner loop from passing it on.
            step = step with { To = integrator.Here, Error = sweep.Solver.IsControlled ? 0 : StepError };
            Flag.When(!followsEachStep, () => Scale.Include(from.State, step.To.State));
            examination?.Submit(step);
            TangentVector?.Mark(integrator.State.Value, controller.Time);
            Flag mayDip = Cuts || Extinction is null ? false : Extinction.MayFall(step);
            Flag unseen = sweep.Summaries.Error || !seesTurns ? false : !(error <= FailureDetector.BrokenError);
            Flag.When(trouble.IsSet | mayDip | unseen, () =>
            {
                FailureDetector.Inspect(step, error);
                Underflow.Follow(step, controller, IsPresent);
                Flag.When(Switching is null ? cut : false, Restart);
                Flag.When(!Cuts, () => Extinction?.Record(step, Extinction.Falls(step), 1));
                Extinction?.Admit(integrator.Here.State);
                Interrupt(step, tick.Arrived, atSwitch, cut);
                Flag.When(tick.Arrived, () => Arrive(step));
                TangentVector?.Rescale(integrator.State, integrator.Derived);
                Signs.Follow(integrator.Here.State, Scale.Largest.Value);
                FailureDetector.Flush(integrator.State, integrator.Rate, controller.Time);
                Flag.When(tick.Due, () => Array.ForEach(observers, observer => observer.FlushSums()));
                controller.Audit(Termination, tick.Due, trialUndefined);
                fence.Move();
            });
        });
    }

    public void Locate()
    {
        EndTime = Variable.Output(controller.Time);
        Final = Variables.Output(integrator.Here.State);
        FinalSlope = Variables.Output(integrator.Here.Slope);
    }

    public void Finish()
    {
        FinalChanging = Switching is null ? Events?.Parameters : Variables.Output(Switching.Modes.Changing);
        examination?.Drain();
        TangentVector?.Finish(integrator.State.Value);
        Array.ForEach(observers, observer => observer.Finish(integrator.Here, EndTime));
    }

    /// <summary>
    /// Takes the state back to the first extinction in the step. Returns the share of the step that stands.
    /// </summary>
    private Real CutAtExtinction(DenseStep step, Reals before, Real error)
    {
        var kept = new Variable(1);
        Flag.When(Extinction!.MayFall(step), () =>
        {
            FailureDetector.Inspect(step, error);
            Reals falls = Extinction.Falls(step);
            Real first = falls.Aggregate(Min);
            Flag.When(first <= 1, () =>
            {
                // Falls within rounding of each other are one event. A cut step is always shorter than a whole one.
                Extinction.Record(step, falls, Min(first + Math.Sqrt(NumberFormat.Current.Epsilon), 1));
                kept.Value = Min(first, 1 - 4 * NumberFormat.Current.Epsilon);
                integrator.Rewind(step, before, kept);
            });
        });
        return kept;
    }

    /// <summary>Passes any switches and events at the step's end.</summary>
    private void Interrupt(DenseStep step, Flag arrived, Flag atSwitch, Flag cut)
    {
        Flag isDue = arrived & Flag.Any((Events?.Appointments ?? []).Select(stopTimes.IsDue));
        if (Switching is null)
        {
            Flag.When(isDue & Termination.IsRunning, () => Undergo(step));
            return;
        }

        Flag.When((isDue | atSwitch | cut) & Termination.IsRunning, () =>
        {
            // A step that an extinction has cut short did not reach its switch.
            Variables reached = Switching.Locator.Reached;
            reached.Value = If(cut, 0, 1) * reached.Value;
            Flag isBetweenStops = Events is null ? false : !arrived;
            Flag.When(isBetweenStops, stopTimes.Interrupt);
            Undergo(step);
            Flag.When(isBetweenStops, () => stopTimes.Aim(inWindow.Value > 0));
        });
    }

    /// <summary>The clock has reached a stop: observations are made, then the window opens or ends.</summary>
    private void Arrive(DenseStep step)
    {
        Flag.When(misfit is null ? false : stopTimes.IsDue(misfit.Next), () => misfit!.See(integrator.Here.State));
        Termination.End(stopTimes.IsBoundary & step.InWindow, Outcome.Finished);
        Flag.When(stopTimes.IsBoundary & !step.InWindow & (sweep.Time.Transient > 0), OpenWindow);
        stopTimes.Aim(inWindow.Value > 0);
    }

    private void Undergo(DenseStep last)
    {
        (Point before, (Variable mark, Variables state, Variables slope)) = (integrator.Here, Jump!.Value);
        (mark.Value, state.Value, slope.Value) = (1 - mark.Value, before.State, before.Slope);
        Corner();
        DenseStep moment = last with { Start = Events is null ? controller.Time : stopTimes.Now, Length = 0 };
        discontinuity!.Pass(controller.Time, () =>
        {
            Extinction?.Admit(integrator.Here.State);
            Reals falls = Reals.Of(last.Count, i => If(Extinction?.Reaches(integrator.Here.State, i) ?? false, 0, 2));
            Extinction?.Record(moment, falls, 1);
            StopIfExtinct();
        });
        Corner();
        Point after = integrator.Here;
        Scale.Include(before.State, after.State);
        Termination.Fail(!(after.State.Norm() + after.Slope.Norm()).IsFinite, Failure.Undefined);

        // A jump is shown as a steep stretch with a corner at each end, where a state may have a peak or a trough.
        Reals across = Reals.Of(
            last.Count, i => If(after.State[i].Is(before.State[i]), before.Slope[i], after.State[i] - before.State[i]));
        examination?.Submit(moment with { From = before, To = before with { Slope = across } });
        examination?.Submit(moment with { From = after with { Slope = across }, To = after });
    }

    /// <summary>Goes on from a cut, where the equations may have changed.</summary>
    private void Restart()
    {
        StopIfExtinct();
        integrator.Restart(controller.Time);
        Corner();
    }

    private Reals ChangedParameters() => Events?.Parameters.Value ?? new Reals([]);

    private Flag IsPresent(int state) =>
        sweep.Extinction?.Action == ExtinctionAction.Remove ? !Extinction!.HasFallen(state) : true;

    private Reals Evaluate(IReadOnlyList<Expr> formulas, Real t, Reals x) =>
        Equations.Evaluate(formulas, t, x, ChangedParameters());

    private void Corner() =>
        Flag.When(inWindow.Value > 0, () => Array.ForEach(observers, observer => observer.Corner(integrator.Here.State)));

    private void StopIfExtinct() => Termination.End(
        sweep.Extinction?.Action == ExtinctionAction.Stop
            ? Flag.Any(Extinction!.Watched.Select(Extinction.HasFallen))
            : false,
        Outcome.Extinct);

    private void OpenWindow()
    {
        inWindow.Value = 1;
        TangentVector?.Open(integrator.State.Value);
        Array.ForEach(observers, observer => observer.Open(integrator.Here));
    }
}
