using ParamSweep.Expressions;
using ParamSweep.Kernels.Observers;
using ParamSweep.Kernels.Program;
using ParamSweep.Kernels.Steppers;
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
    private readonly int count;
    private readonly Stepper stepper;
    private readonly Equations equations;
    private readonly Clock clock;
    private readonly Fence fence;
    private readonly KeptTrial trial;
    private readonly Tangent? tangent;
    private readonly Examination? examination;
    private readonly List<Observer> observers = [];
    private readonly Variables state;
    private readonly Variables rate;
    private readonly Variables slope;
    private readonly Variables? carry;
    private readonly Variable inWindow = new(0);
    private readonly double tolerance;

    public Trajectory(Sweep sweep)
    {
        this.sweep = sweep;
        count = sweep.System.States.Count;
        stepper = Stepper.For(sweep.Solver);
        double epsilon = NumberFormat.Current.Epsilon;
        tolerance = Math.Max(sweep.Solver.Tolerance ?? stepper.DefaultTolerance, 4 * epsilon);
        clock = sweep.Solver.IsControlled
            ? new ControlledClock(sweep, tolerance, stepper.ErrorOrder)
            : new FixedClock(sweep.Solver.Step!.Value, sweep.Time, Cuts);

        // Interpolation is of order 4, so it is less exact than the steps of a higher method.
        Noise = Math.Max(4 * epsilon, sweep.Solver.IsControlled
            ? Math.Pow(tolerance, Math.Min(1, 4.0 / stepper.ErrorOrder)) : 1e-10);

        Reals start = Equations.Evaluate([.. sweep.System.States.Select(s => s.Start)], 0, new Reals([]));
        Guard = new Guard(sweep, Ending, start);
        Scale = new ErrorScale(sweep, start);
        Expr[] rates = [.. sweep.System.States.Select(s => s.Rate)];
        equations = new Equations(sweep.Summaries.Lyapunov ? Tangent.Extend(rates) : rates);
        tangent = sweep.Summaries.Lyapunov ? new Tangent(start, Scale.Largest) : null;
        state = new Variables(tangent is null ? start : new Reals([.. start, .. Tangent.Initial(sweep.System, start)]));
        Extinction = sweep.Extinction is null ? null : new ExtinctionObserver(sweep.Extinction, start);
        if (sweep.Extinction?.Action == ExtinctionAction.Remove)
        {
            equations.Applies = i => !Extinction!.HasFallen(i % count);
        }

        ActOnExtinction();
        rate = new Variables(equations.Rate(0, state.Value));
        slope = stepper.HasOwnSlope ? new Variables(rate.Value) : rate;
        carry = NumberFormat.Current.IsSingle && sweep.Solver.IsControlled ? new Variables(0 * state.Value) : null;
        Ending.Fail(!Here.Slope.Norm().IsFinite, Failure.Undefined);

        if (sweep.Summaries.Range)
        {
            observers.Add(new RangeObserver(sweep, clock.UniformStep));
        }

        if (sweep.Summaries.Cycle)
        {
            observers.Add(Cycle = new CycleObserver(sweep, start, Noise));
        }

        if (sweep.Summaries.PeaksOf is { } peaked)
        {
            observers.Add(new PeakObserver(peaked));
        }

        examination = observers.Count > 0 ? new Examination(observers, count) : null;
        clock.StopAt(sweep.Time.Transient);
        if (sweep.Time.Transient == 0)
        {
            OpenWindow();
        }

        trial = new KeptTrial(state.Count);
        fence = new Fence(sweep.System, Guard, Cuts ? null : Extinction);
    }

    public Ending Ending { get; } = new();

    public Guard Guard { get; }

    public ErrorScale Scale { get; }

    public ExtinctionObserver? Extinction { get; }

    public CycleObserver? Cycle { get; }

    /// <summary>
    /// The relative size of what the numerics alone can do to a state in one cycle, a fixed step's error apart.
    /// </summary>
    public double Noise { get; }

    /// <summary>The largest relative error of a step.</summary>
    public Variable StepError { get; } = Variable.Output(0);

    public Variable EndTime { get; private set; } = null!;

    public Variables Final { get; private set; } = null!;

    public Variables FinalSlope { get; private set; } = null!;

    /// <summary>The logarithm of a displacement's growth over the window.</summary>
    public Variable? Growth { get; private set; }

    public IEnumerable<(string Column, Variable Value)> Measurements => observers.SelectMany(o => o.Measurements);

    private bool Cuts => sweep.Extinction is { Action: not ExtinctionAction.Record };

    private Point Here => new(state.Value.First(count), slope.Value.First(count));

    /// <summary>The method's arithmetic for the next step, which changes nothing yet.</summary>
    public void Attempt()
    {
        Trial made = stepper.Step(equations, clock.Time, state.Value, rate.Value, clock.Length);
        trial.Keep(made, state.Value + made.Change);

        // Left to the review, the end rate shortens this chain of arithmetic. Here it shares the terms of time alone.
        if (equations.IsForced)
        {
            trial.EndRate.Value = equations.Rate(clock.Time + clock.Length, state.Value + made.Change);
        }
    }

    /// <summary>Takes the attempted step, unless error control refuses, and shows it to the observers.</summary>
    public void Review()
    {
        (Real t, Real h, Point from, Reals before) = (clock.Time, clock.Length, Here, state.Value);
        (Flag accepted, Real trialError) = Take(t, h);
        Real share = If(accepted, 1, 0);
        Real error = If(accepted, trialError, 0);
        Real watchedError = sweep.Summaries.Error ? error : 0;
        StepError.Value = Max(watchedError, StepError);
        var step = new Step(t, share * h, from, Here, inWindow.Value > 0, sweep.Solver.IsControlled ? 0 : StepError);
        if (Cuts)
        {
            Real kept = CutAtExtinction(step, before, error);
            (share, step) = (share * kept, step with { Length = step.Length * kept, To = Here });
        }

        Tick tick = clock.Advance(share);
        bool seesTurns = examination is not null || Extinction is not null;
        bool followsEachStep = !seesTurns || tangent is not null || sweep.Solver.IsControlled;
        Scale.Follow(step.To.State, followsEachStep);
        observers.ForEach(observer => observer.Follow(step));

        // All else is rare, and waits behind one branch.
        Flag trialUndefined = sweep.Solver.IsControlled ? trialError.IsNaN : false;
        Alarm trouble = tick.Alarm | fence.IsCrossed(step.To.State)
            | (sweep.Solver.IsControlled || !sweep.Summaries.Error
                ? new Alarm(0)
                : Alarm.Above(error, Guard.BrokenError))
            | (trialUndefined | (Cuts ? step.Length < h : false) | (tangent?.Notices(state.Value) ?? false));
        Flag.When((seesTurns ? trouble | step.Turn : trouble).Rings, () =>
        {
            if (!followsEachStep)
            {
                Scale.Include(from.State, step.To.State);
            }

            examination?.Submit(step);
            Flag mayDip = Cuts || Extinction is null ? false : Extinction.MayFall(step);
            Flag unseen = sweep.Summaries.Error || !seesTurns ? false : !(error <= Guard.BrokenError);
            Flag.When(trouble.Rings | mayDip | unseen | Guard.HasRevived(step.To.State), () =>
            {
                Guard.Inspect(step, error);
                if (Cuts)
                {
                    Flag.When(accepted & (step.Length < h), Restart);
                }
                else
                {
                    Extinction?.Record(step, Extinction.Falls(step), 1);
                }

                tangent?.Rescale(state, [.. new[] { rate, slope, carry }.OfType<Variables>().Distinct()]);
                Guard.Flush(state, rate);
                Flag.When(tick.Due, () => observers.ForEach(observer => observer.Tidy()));
                Ending.End(tick.Arrived & step.InWindow, Outcome.Finished);
                Flag.When(tick.Arrived & !step.InWindow & (sweep.Time.Transient > 0), OpenWindow);
                clock.Audit(Ending, tick.Due, trialUndefined);
                fence.Move();
            });
        });
    }

    public void Locate()
    {
        EndTime = Variable.Output(clock.Time);
        Final = Variables.Output(Here.State);
        FinalSlope = Variables.Output(Here.Slope);
    }

    public void Finish()
    {
        examination?.Drain();
        Growth = tangent is null ? null : Variable.Output(tangent.Growth(state.Value));
        observers.ForEach(observer => observer.Finish(Here, EndTime));
    }

    private (Flag Accepted, Real Error) Take(Real t, Real h)
    {
        Reals x = state.Value;
        (Trial made, Reals reached) = trial.Recall();
        if (!sweep.Solver.IsControlled && !sweep.Summaries.Error)
        {
            // The error is then rarely wanted, and working it out again costs less than keeping it.
            made = made with { Error = stepper.Step(equations, t, x, rate.Value, h).Error };
        }

        // Single precision carries what each addition drops into the next, or slow changes would be lost.
        Reals change = carry is null ? made.Change : made.Change + carry.Value;
        Reals next = sweep.Solver.IsControlled ? x + change : reached;
        Reals endRate = equations.IsForced ? trial.EndRate.Value : equations.Rate(t + h, next);
        Reals estimate = made.Error + made.EndWeight * endRate;
        Reals weights = Scale.Weights(x, next, h);
        Real Relative(Reals values) => Reals.Of(count, i => values[i] * weights[i]).Norm();
        Real error = made.ErrorFactor * h * Relative(estimate);
        Flag accepted = true;
        if (clock is ControlledClock controlled)
        {
            Real tangentError = made.ErrorFactor * h * (tangent?.Error(estimate, next, tolerance) ?? 0);
            accepted = controlled.Accepts(
                tangent is null ? error : new Reals([error, tangentError]).Norm(), Relative(change));
        }

        carry?.Value = Reals.If(accepted, change - (next - x), carry.Value);
        state.Value = Reals.If(accepted, next, x);
        rate.Value = Reals.If(accepted, endRate, rate.Value);
        if (made.Slope is not null)
        {
            slope.Value = Reals.If(accepted, made.Slope, slope.Value);
        }

        return (accepted, error);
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
                double slack = Math.Sqrt(NumberFormat.Current.Epsilon);
                Extinction.Record(step, falls, Min(first + slack, 1));
                kept.Value = Min(first, 1 - 4 * NumberFormat.Current.Epsilon);
                Point point = step.PointAt(kept);
                for (int i = 0; i < state.Count; i++)
                {
                    state[i].Value = i < count ? point.State[i] : before[i] + kept.Value * (state[i].Value - before[i]);
                    slope[i].Value = i < count ? point.Slope[i] : slope[i];
                }
            });
        });
        return kept;
    }

    /// <summary>Goes on from a cut, where the equations may have changed.</summary>
    private void Restart()
    {
        ActOnExtinction();
        carry?.Value = 0 * carry.Value;
        slope.Value = rate.Value = equations.Rate(clock.Time, state.Value);
        Guard.Flush(state, rate);
        Flag.When(inWindow.Value > 0, () => observers.ForEach(observer => observer.Corner(Here.State)));
    }

    private void ActOnExtinction()
    {
        if (sweep.Extinction?.Action == ExtinctionAction.Stop)
        {
            Ending.End(Flag.Any(Extinction!.Watched.Select(Extinction.HasFallen)), Outcome.Extinct);
        }

        state.Value = Reals.Of(state.Count, i => If(equations.Applies(i), state[i], 0));
    }

    private void OpenWindow()
    {
        inWindow.Value = 1;
        clock.StopAt(sweep.Time.End);
        tangent?.Open(state.Value);
        observers.ForEach(observer => observer.Open(Here));
    }
}
