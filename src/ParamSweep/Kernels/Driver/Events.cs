using ParamSweep.Expressions;
using ParamSweep.Kernels.Functions;
using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>Keeps each event's next time, and the parameters that events change.</summary>
internal sealed class Events
{
    private const double Never = double.PositiveInfinity;

    private readonly OdeSystem system;
    private readonly Recovery recovery;
    private readonly Threefry random;
    private readonly Variables lasting;
    private readonly Schedule[] schedules;

    public Events(Sweep sweep, Ending ending, Recovery recovery)
    {
        (system, this.recovery) = (sweep.System, recovery);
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
            ending.Fail(
                !((pace >= 0) & (count <= 2 * Limits.Occurrences) & (Fixed(schedule.Rule.Duration ?? 0)[0] >= 0)),
                Failure.Undefined);
            schedule.Next.Value = Following(schedule);
        }
    }

    /// <summary>The present value of each parameter that events change.</summary>
    public Variables Parameters { get; }

    /// <summary>When an event last changed anything; -1 if none has.</summary>
    public Variable LastChange { get; } = Variable.Output(-1);

    public IEnumerable<Real> Appointments => schedules.SelectMany(schedule =>
        schedule.Rule.Duration is null ? (Real[])[schedule.Next] : [schedule.Next, schedule.Until]);

    /// <summary>Ends what has lasted its time, then lets each event that is due happen, in the order written.</summary>
    /// <param name="state">The states, and after them any displacement, which is carried through the jump.</param>
    public void Happen(Agenda agenda, Variables state)
    {
        Real[] before = [.. state.Value.First(system.States.Count), .. Parameters.Value];
        foreach (Schedule schedule in schedules)
        {
            Flag.When(agenda.IsDue(schedule.Next), () => Fire(schedule, agenda.Now, state));
        }

        Real[] values = [.. lasting.Value];
        foreach (Schedule schedule in schedules.Where(schedule => schedule.Rule.Duration is not null))
        {
            schedule.Until.Value = If(agenda.IsDue(schedule.Until), Never, schedule.Until);
            foreach ((int parameter, Variable value) in schedule.Passing)
            {
                values[parameter] = If(schedule.Until.Value < Never, value, values[parameter]);
            }
        }

        Parameters.Value = new Reals(values);
        Flag same = Flag.All(before.Zip([.. state.Value.First(system.States.Count), .. values], (a, b) => a.Is(b)));
        LastChange.Value = If(same, LastChange, agenda.Now);
    }

    private static Reals Fixed(params Expr[] values) => Equations.Evaluate(values, 0, new Reals([]));

    private void Fire(Schedule schedule, Real now, Variables state)
    {
        ModelEvent rule = schedule.Rule;
        Reals changing =
            new([.. lasting.Value, .. Enumerable.Range(1, rule.Draws).Select(draw => Draw(schedule, draw))]);
        Expr[] jump = [.. system.States.Select((_, i) => rule.States.GetValueOrDefault(i) ?? Expr.State(i))];
        Reals parameters = Equations.Evaluate([.. rule.Parameters.Values], now, state.Value, changing);
        recovery.Jump(jump, (formulas, t, x) => Equations.Evaluate(formulas, t, x, changing), now, state.Value);
        state.Value =
            Equations.Evaluate(state.Count > jump.Length ? Tangent.Extend(jump) : jump, now, state.Value, changing);
        foreach ((int parameter, Real value) in rule.Parameters.Keys.Zip(parameters))
        {
            (rule.Duration is null ? lasting[parameter] : schedule.Passing[parameter]).Value = value;
        }

        schedule.Until.Value = schedule.Next + Fixed(rule.Duration ?? 0)[0];
        schedule.Count.Value += 1;
        schedule.Next.Value = Following(schedule);
    }

    private Real Following(Schedule schedule)
    {
        Real pace = Fixed(schedule.Rule.Pace ?? 0)[0];
        Whole count = schedule.Count.Value;
        return schedule.Rule switch
        {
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

        /// <summary>When its parameters are to be put back.</summary>
        public Variable Until { get; } = new(Never);

        /// <summary>The values that they have until then.</summary>
        public Dictionary<int, Variable> Passing { get; } =
            Rule.Parameters.Keys.ToDictionary(i => i, _ => new Variable(0));
    }
}
