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
    private readonly Clock clock;
    private readonly Agenda agenda;
    private readonly Motion motion;
    private readonly Discontinuity? discontinuity;
    private readonly Fence fence;
    private readonly Examination? examination;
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
            ? new ControlledClock(sweep, tolerance, stepper.ErrorOrder, locates)
            : new FixedClock(sweep.Solver.Step!.Value, sweep.Time, splitsSteps, locates);

        // Interpolation is of order 4, so it is less exact than the steps of a higher method.
        Noise = Math.Max(4 * epsilon, sweep.Solver.IsControlled
            ? Math.Pow(tolerance, Math.Min(1, 4.0 / stepper.ErrorOrder)) : 1e-10);

        Reals start = Equations.Evaluate([.. sweep.System.States.Select(s => s.Start)], 0, new Reals([]));
        Guard = new Guard(sweep, Ending, Evaluate, start);
        Scale = new ErrorScale(sweep, Guard, Evaluate, start);
        Events = sweep.System.Events.Count > 0 ? new Events(sweep, Ending, Guard.Recovery) : null;
        Extinction = sweep.Extinction is null
            ? null
            : new ExtinctionObserver(sweep.System, sweep.Extinction, start, Events?.Parameters.Value);
        Tangent = sweep.Summaries.Lyapunov
            ? new Tangent(start, Scale.Largest, sweep.Time, Accumulators.LeftOut(sweep.System))
            : null;
        Expr[] rates = [.. Switching?.System.Rates ?? sweep.System.States.Select(s => s.Rate)];
        var equations = new Equations(
            Tangent is null ? rates : Tangent.Extend(rates),
            () => Switching?.Modes.Changing ?? ChangedParameters(),
            applies: i => IsPresent(i % start.Count));
        motion = new Motion(
            sweep, stepper, equations, Tangent is null
                ? start
                : new Reals([.. start, .. Tangent.Initial(sweep.System, start)]));
        misfit = sweep.Data is null ? null : new MisfitObserver(sweep.Data);
        agenda = new Agenda(
            sweep.Time, clock, () => (Events?.Appointments ?? []).Concat(misfit is null ? [] : [misfit.Next]));
        discontinuity = Events is null && !locates
            ? null
            : new Discontinuity(motion, agenda, Ending, Switching, Events);
        discontinuity?.Start();
        StopIfExtinct();
        Ending.Fail(!motion.Here.Slope.Norm().IsFinite, Failure.Undefined);

        Observer[] ofTurns = [.. Observer.For(sweep, start, clock.UniformStep, Noise)];
        examination = ofTurns.Length > 0
            ? new Examination(ofTurns, start.Count, (clock.UniformStep, sweep.Time.Transient == 0)) : null;
        observers = misfit is null ? ofTurns : [.. ofTurns, misfit];
        Cycle = ofTurns.OfType<CycleObserver>().SingleOrDefault();
        Jump = discontinuity is null ? null : (Variable.Output(0), Variables.Output(start), Variables.Output(start));
        Flag.When(sweep.Time.Transient == 0, OpenWindow);
        agenda.Aim(inWindow.Value > 0);
        fence = new Fence(sweep.System, Guard, Cuts ? null : Extinction);
    }

    public Ending Ending { get; } = new();

    public Guard Guard { get; }

    public Signs Signs => Guard.Signs;

    public ErrorScale Scale { get; }

    public Events? Events { get; }

    public Switching? Switching { get; }

    public ExtinctionObserver? Extinction { get; }

    public CycleObserver? Cycle { get; }

    public LateRangeObserver? LateRange => observers.OfType<LateRangeObserver>().SingleOrDefault();

    public Tangent? Tangent { get; }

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

    public void Attempt() => motion.Attempt(clock.Time, clock.Length);

    /// <summary>Takes the attempted step, and shows it to the observers.</summary>
    public void Review()
    {
        (Real t, Real h, Point from, Reals before) = (clock.Time, clock.Length, motion.Here, motion.State.Value);
        (Flag accepted, Real trialError, Location? location) = motion.Take(clock, Scale, Tangent, Switching?.Locator);
        Switching?.Projection.Project(t + If(accepted, h, 0), motion.State);
        Flag atSwitch = location?.Reaches ?? false;
        Flag.When(atSwitch, () => Switching!.Modes.PutOnLevels(t, motion.State, Switching.Locator.Reached.Value));
        (Real share, Real error) = (If(accepted, 1, 0), If(accepted, trialError, 0));
        StepError.Value = sweep.Summaries.Error ? Max(error, StepError) : StepError;
        var step = new Step(
            t, share * h, from, motion.Here, inWindow.Value > 0, sweep.Solver.IsControlled ? 0 : StepError);
        if (Cuts)
        {
            Real kept = CutAtExtinction(step, before, error);
            (share, step) = (share * kept, step with { Length = step.Length * kept, To = motion.Here });
        }

        Tick tick = clock.Advance(share);
        if (location is not null)
        {
            clock.Shorten(location.Retry);
        }

        bool seesTurns = examination is not null || Extinction is not null;
        bool followsEachStep = !seesTurns || Tangent is not null || sweep.Solver.IsControlled;
        Scale.Follow(step.To.State, followsEachStep);
        Array.ForEach(observers, observer => observer.Follow(step));

        // All else is rare, and waits behind one branch.
        Flag trialUndefined = sweep.Solver.IsControlled ? trialError.IsNaN : false;
        Flag cut = Cuts ? accepted & (step.Length < h) : false;
        Alarm trouble = tick.Alarm | fence.IsCrossed(step.To.State)
            | (sweep.Solver.IsControlled || !sweep.Summaries.Error
                ? new Alarm(0)
                : Alarm.Above(error, Guard.BrokenError))
            | (Extinction?.Arrives(step.To.State) ?? false)
            | (trialUndefined | cut | atSwitch | (Tangent?.Notices(motion.State.Value) ?? false));
        Flag.When((seesTurns ? trouble | step.Turn : trouble).Rings, () =>
        {
            // Reading the new state back from its slots spares the inner loop from passing it on.
            step = step with { To = motion.Here, Error = sweep.Solver.IsControlled ? 0 : StepError };
            Flag.When(!followsEachStep, () => Scale.Include(from.State, step.To.State));
            examination?.Submit(step);
            Tangent?.Mark(motion.State.Value, clock.Time);
            Flag mayDip = Cuts || Extinction is null ? false : Extinction.MayFall(step);
            Flag unseen = sweep.Summaries.Error || !seesTurns ? false : !(error <= Guard.BrokenError);
            Flag.When(trouble.Rings | mayDip | unseen, () =>
            {
                Guard.Inspect(step, error);
                Guard.Recovery.Follow(step, clock, IsPresent);
                Flag.When(Switching is null ? cut : false, Restart);
                Flag.When(!Cuts, () => Extinction?.Record(step, Extinction.Falls(step), 1));
                Extinction?.Admit(motion.Here.State);
                Interrupt(step, tick.Arrived, atSwitch, cut);
                Flag.When(tick.Arrived, () => Arrive(step));
                Tangent?.Rescale(motion.State, motion.Derived);
                Signs.Follow(motion.Here.State, Scale.Largest.Value);
                Guard.Flush(motion.State, motion.Rate, clock.Time);
                Flag.When(tick.Due, () => Array.ForEach(observers, observer => observer.Tidy()));
                clock.Audit(Ending, tick.Due, trialUndefined);
                fence.Move();
            });
        });
    }

    public void Locate()
    {
        EndTime = Variable.Output(clock.Time);
        Final = Variables.Output(motion.Here.State);
        FinalSlope = Variables.Output(motion.Here.Slope);
    }

    public void Finish()
    {
        FinalChanging = Switching is null ? Events?.Parameters : Variables.Output(Switching.Modes.Changing);
        examination?.Drain();
        Tangent?.Finish(motion.State.Value);
        Array.ForEach(observers, observer => observer.Finish(motion.Here, EndTime));
    }

    /// <summary>
    /// Takes the state back to the first extinction in the step. Returns the share of the step that stands.
    /// </summary>
    private Real CutAtExtinction(Step step, Reals before, Real error)
    {
        var kept = new Variable(1);
        Flag.When(Extinction!.MayFall(step), () =>
        {
            Guard.Inspect(step, error);
            Reals falls = Extinction.Falls(step);
            Real first = falls.Aggregate(Min);
            Flag.When(first <= 1, () =>
            {
                // Falls within rounding of each other are one event. A cut step is always shorter than a whole one.
                Extinction.Record(step, falls, Min(first + Math.Sqrt(NumberFormat.Current.Epsilon), 1));
                kept.Value = Min(first, 1 - 4 * NumberFormat.Current.Epsilon);
                motion.Rewind(step, before, kept);
            });
        });
        return kept;
    }

    /// <summary>Passes any switches and events at the step's end.</summary>
    private void Interrupt(Step step, Flag arrived, Flag atSwitch, Flag cut)
    {
        Flag isDue = arrived & Flag.Any((Events?.Appointments ?? []).Select(agenda.IsDue));
        if (Switching is null)
        {
            Flag.When(isDue & Ending.IsRunning, () => Undergo(step));
            return;
        }

        Flag.When((isDue | atSwitch | cut) & Ending.IsRunning, () =>
        {
            // A step that an extinction has cut short did not reach its switch.
            Variables reached = Switching.Locator.Reached;
            reached.Value = If(cut, 0, 1) * reached.Value;
            Flag isBetweenStops = Events is null ? false : !arrived;
            Flag.When(isBetweenStops, agenda.Interrupt);
            Undergo(step);
            Flag.When(isBetweenStops, () => agenda.Aim(inWindow.Value > 0));
        });
    }

    /// <summary>The clock has reached a stop: observations are made, then the window opens or ends.</summary>
    private void Arrive(Step step)
    {
        Flag.When(misfit is null ? false : agenda.IsDue(misfit.Next), () => misfit!.See(motion.Here.State));
        Ending.End(agenda.IsBoundary & step.InWindow, Outcome.Finished);
        Flag.When(agenda.IsBoundary & !step.InWindow & (sweep.Time.Transient > 0), OpenWindow);
        agenda.Aim(inWindow.Value > 0);
    }

    private void Undergo(Step last)
    {
        (Point before, (Variable mark, Variables state, Variables slope)) = (motion.Here, Jump!.Value);
        (mark.Value, state.Value, slope.Value) = (1 - mark.Value, before.State, before.Slope);
        Corner();
        Step moment = last with { Start = Events is null ? clock.Time : agenda.Now, Length = 0 };
        discontinuity!.Pass(clock.Time, () =>
        {
            Extinction?.Admit(motion.Here.State);
            Reals falls = Reals.Of(last.Count, i => If(Extinction?.Reaches(motion.Here.State, i) ?? false, 0, 2));
            Extinction?.Record(moment, falls, 1);
            StopIfExtinct();
        });
        Corner();
        Point after = motion.Here;
        Scale.Include(before.State, after.State);
        Ending.Fail(!(after.State.Norm() + after.Slope.Norm()).IsFinite, Failure.Undefined);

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
        motion.Restart(clock.Time);
        Corner();
    }

    private Reals ChangedParameters() => Events?.Parameters.Value ?? new Reals([]);

    private Flag IsPresent(int state) =>
        sweep.Extinction?.Action == ExtinctionAction.Remove ? !Extinction!.HasFallen(state) : true;

    private Reals Evaluate(IReadOnlyList<Expr> formulas, Real t, Reals x) =>
        Equations.Evaluate(formulas, t, x, ChangedParameters());

    private void Corner() =>
        Flag.When(inWindow.Value > 0, () => Array.ForEach(observers, observer => observer.Corner(motion.Here.State)));

    private void StopIfExtinct() => Ending.End(
        sweep.Extinction?.Action == ExtinctionAction.Stop
            ? Flag.Any(Extinction!.Watched.Select(Extinction.HasFallen))
            : false,
        Outcome.Extinct);

    private void OpenWindow()
    {
        inWindow.Value = 1;
        Tangent?.Open(motion.State.Value);
        Array.ForEach(observers, observer => observer.Open(motion.Here));
    }
}
