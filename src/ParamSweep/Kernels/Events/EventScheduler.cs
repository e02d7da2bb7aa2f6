using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Checks;
using ParamSweep.Kernels.Control;
using ParamSweep.Kernels.Observers;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events;

/// <summary>Keeps each event's next time, and the parameters that events change.</summary>
internal sealed class EventScheduler
{
    private const double Never = double.PositiveInfinity;

    private readonly OdeSystem system;
    private readonly UnderflowTracker underflow;
    private readonly Termination termination;
    private readonly Threefry random;
    private readonly Variables lasting;
    private readonly Schedule[] schedules;

    public EventScheduler(Sweep sweep, Termination termination, UnderflowTracker underflow)
    {
        system = sweep.System;
        this.termination = termination;
        this.underflow = underflow;
        random = Threefry.Keyed([.. Tracer.Current.Inputs.Skip(sweep.Axes.Count)]);
        lasting = new Variables(Fixed([.. system.Changing]));
        Parameters = Variables.Output(lasting.Value);
        schedules = [.. system.Events.Select((rule, i) => new Schedule(rule, i))];
        foreach (Schedule schedule in schedules)
        {
            // The reader has checked these at the sweep's corners, which a formula may dip between.
            Real pace = Fixed(schedule.Rule.Pace ?? 0)[0];
            Real count = schedule.Rule.Timing switch
            {
                Timing.Rate => pace * sweep.Time.End,
                Timing.Every => sweep.Time.End / pace,
                _ => 0,
            };
            termination.Fail(
                !((pace >= 0) & (count <= 2 * Limits.Occurrences) & (Fixed(schedule.Rule.Duration ?? 0)[0] >= 0)),
                Failure.Undefined);
            schedule.Next.Value = Following(schedule);
        }
    }

    /// <summary>The present value of each parameter that events change.</summary>
    public Variables Parameters { get; }

    /// <summary>When an event last changed anything; -1 if none has.</summary>
    public Variable LastChange { get; } = Variable.Output(-1);

    /// <summary>When each event next happens, and when its parameters are next put back.</summary>
    public IEnumerable<Real> NextTimes => schedules.SelectMany(schedule =>
        schedule.Rule.Duration is null ? (Real[])[schedule.Next] : [schedule.Next, schedule.Until]);

    /// <summary>For each event, what watches its condition; null for one that has none.</summary>
    public IReadOnlyList<Trigger?> Triggers => [.. schedules.Select(schedule => schedule.Trigger)];

    /// <summary>Notes the conditions that have turned false, and says whether any other has turned true.</summary>
    public Flag Rearm(Flag[] conditions)
    {
        Flag isPending = false;
        foreach (Schedule schedule in schedules)
        {
            if (schedule.Trigger is { } trigger)
            {
                trigger.Rearm(conditions[schedule.Index]);
                isPending |= trigger.IsDue(conditions[schedule.Index]);
            }
        }

        return isPending;
    }

    /// <summary>
    /// Lets each event that is due happen, in the order written, then undoes what has lasted its time.
    /// </summary>
    /// <param name="state">The states, and after them any displacement, which is carried through the jump.</param>
    /// <param name="conditions">Whether each event's condition holds.</param>
    /// <param name="delay">How much later the displaced orbit would come to this moment.</param>
    /// <param name="onPinned">Is told each state that is set to a value that does not depend on the states.</param>
    public void ApplyDue(StopTimes stopTimes, Variables state, Flag[] conditions, Real delay, Action<int>? onPinned)
    {
        Real[] before = [.. state.Value.First(system.States.Count), .. Parameters.Value];
        foreach (Schedule schedule in schedules)
        {
            Flag isDue = schedule.Trigger?.IsDue(conditions[schedule.Index]) ?? stopTimes.IsDue(schedule.Next);
            Flag.When(isDue, () =>
            {
                Fire(schedule, stopTimes.Now, state, delay);
                foreach ((int target, Expr value) in schedule.Rule.States)
                {
                    if (!value.Dependence.HasFlag(Dependence.States))
                    {
                        onPinned?.Invoke(target);
                    }
                }
            });
        }

        Real[] values = [.. lasting.Value];
        foreach (Schedule schedule in schedules.Where(schedule => schedule.Rule.Duration is not null))
        {
            schedule.Until.Value = If(stopTimes.IsDue(schedule.Until), Never, schedule.Until);
            foreach ((int parameter, Variable value) in schedule.Passing)
            {
                values[parameter] = If(schedule.Until.Value < Never, value, values[parameter]);
            }
        }

        Parameters.Value = new Reals(values);
        Flag same = Flag.All(before.Zip([.. state.Value.First(system.States.Count), .. values], (a, b) => a.Is(b)));
        LastChange.Value = If(same, LastChange, stopTimes.Now);
    }

    private static Reals Fixed(params Expr[] values) => Equations.Evaluate(values, 0, new Reals([]));

    private void Fire(Schedule schedule, Real now, Variables state, Real delay)
    {
        ModelEvent rule = schedule.Rule;
        Reals changing =
            new([.. lasting.Value, .. Enumerable.Range(1, rule.Draws).Select(draw => Draw(schedule, draw))]);
        Expr[] jump = [.. system.States.Select((_, i) => rule.States.GetValueOrDefault(i) ?? Expr.State(i))];
        Reals parameters = Equations.Evaluate([.. rule.Parameters.Values], now, state.Value, changing);
        underflow.Jump(jump, (formulas, t, x) => Equations.Evaluate(formulas, t, x, changing), now, state.Value);
        Reals drift = delay * Equations.Evaluate(Derivative.InTime(jump), now, state.Value, changing);
        Expr[] withDisplacement = state.Count > jump.Length ? TangentVector.Extend(jump) : jump;
        state.Value = Equations.Evaluate(withDisplacement, now, state.Value, changing);
        if (schedule.Trigger is { } trigger)
        {
            termination.Fail(trigger.Fire(now), Failure.Chatter);
            for (int i = jump.Length; i < state.Count; i++)
            {
                state[i].Value += drift[i - jump.Length];
            }
        }

        foreach ((int parameter, Real value) in rule.Parameters.Keys.Zip(parameters))
        {
            (rule.Duration is null ? lasting[parameter] : schedule.Passing[parameter]).Value = value;
        }

        schedule.Until.Value = (schedule.Trigger is null ? schedule.Next : now) + Fixed(rule.Duration ?? 0)[0];
        schedule.Count.Value += 1;
        schedule.Next.Value = Following(schedule);
    }

    private Real Following(Schedule schedule)
    {
        Real pace = Fixed(schedule.Rule.Pace ?? 0)[0];
        Integer count = schedule.Count.Value;
        return schedule.Rule switch
        {
            { Timing: Timing.When } => Never,
            { Timing: Timing.Rate } => If(pace > 0, schedule.Next - Exponential.Log(Draw(schedule, 0)) / pace, Never),
            { Timing: Timing.Every } => (count + 1).ToReal * pace,
            { Pace: null } => Tracer.Current.Table([.. schedule.Rule.Times, Never])(count),
            _ => If(count.Is(0), pace, Never),
        };
    }

    /// <summary>
    /// A draw depends only on the row's key, the event, how often it has happened, and its place in it.
    /// </summary>
    private Real Draw(Schedule schedule, int draw) =>
        random.Uniform(schedule.Count.Value, (schedule.Index << 20) + draw);

    private sealed record Schedule(ModelEvent Rule, int Index)
    {
        public Counter Count { get; } = new(0);

        public Variable Next { get; } = new(0);

        public Trigger? Trigger { get; } = Rule.Condition is null ? null : new Trigger();

        /// <summary>When its parameters are to be put back.</summary>
        public Variable Until { get; } = new(Never);

        /// <summary>The values that they have until then.</summary>
        public Dictionary<int, Variable> Passing { get; } =
            Rule.Parameters.Keys.ToDictionary(i => i, _ => new Variable(0));
    }
}
