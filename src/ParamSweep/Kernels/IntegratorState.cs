using ParamSweep.Compiler;
using ParamSweep.Kernels.Control;
using ParamSweep.Kernels.Steppers;
using ParamSweep.Kernels.Steppers.Taylor;
using ParamSweep.Sweeps;

namespace ParamSweep.Kernels;

/// <summary>A trial step, before anything has judged it.</summary>
/// <param name="Path">From where the row is to where the trial would take it.</param>
/// <param name="From">The states, and after them any Lyapunov displacement.</param>
internal sealed record ProposedStep(DenseStep Path, Reals From, CompletedTrial Trial);

/// <summary>A row's state and rate, and the method's steps that move them.</summary>
internal sealed class IntegratorState
{
    private readonly Equations equations;
    private readonly TrialSource source;

    /// <summary>The slope that interpolation uses. For most methods these are the very variables of the rate.</summary>
    private readonly Variables slope;

    /// <summary>
    /// What rounding dropped from the last addition. Single precision would lose slow changes without it.
    /// </summary>
    private readonly Variables? carry;

    /// <summary>
    /// Whether each step's review needs the rate at its start. If only an alarm does, working it out again then costs
    /// less than holding on to it at every step.
    /// </summary>
    private readonly bool keepsFirstRate;

    private readonly int stateCount;

    /// <param name="start">The states, and after them any Lyapunov displacement.</param>
    public IntegratorState(Sweep sweep, Stepper stepper, Equations equations, Reals start)
    {
        this.equations = equations;
        stateCount = sweep.System.States.Count;
        bool mayBeRefused = sweep.Solver.IsControlled;
        var needs = new TrialNeeds(mayBeRefused, ErrorOfEachStep: mayBeRefused || sweep.Summaries.Error);
        bool reportsOnlyTheEnd = sweep.Summaries == SummarySettings.None && sweep.Extinction is null;
        keepsFirstRate = mayBeRefused || stepper.HasOwnSlope || equations.IsForced || !reportsOnlyTheEnd;
        source = stepper.NewSource(equations, start.Count, needs);
        State = new Variables(equations.WherePresent(start));
        Rate = new Variables(equations.Rate(0, State.Value));
        slope = stepper.HasOwnSlope ? new Variables(Rate.Value) : Rate;
        carry = NumberFormat.Current.IsSingle && mayBeRefused ? new Variables(0 * start) : null;
    }

    /// <summary>The states, and after them any Lyapunov displacement.</summary>
    public Variables State { get; }

    public Variables Rate { get; }

    /// <summary>Every vector that must be scaled when the state is.</summary>
    public Variables[] ScaledTogether => [.. new[] { Rate, slope, carry, State }.OfType<Variables>().Distinct()];

    public Point Here => new(State.Value.First(stateCount), slope.Value.First(stateCount));

    public bool CarriesDisplacement => State.Count > stateCount;

    /// <summary>Where the series of the present step is kept, for a method that makes one.</summary>
    public StoredPolynomial? Polynomial => source.Polynomial;

    /// <summary>Does the bulk of the method's arithmetic for the step that the controller plans.</summary>
    public void Attempt(StepController controller) =>
        source.Attempt(controller.Time, State.Value, Rate.Value, controller.Length, controller.UsualLength);

    /// <summary>Completes the attempt, as a step of length h from the time t.</summary>
    public ProposedStep Propose(Real t, Real h, Flag inWindow)
    {
        Reals rate = keepsFirstRate ? Rate.Value : equations.Rate(t, State.Value);
        Point first = keepsFirstRate ? Here : new Point(State.Value, rate);
        CompletedTrial trial = source.Complete(t, State.Value, rate, h, carry?.Value);
        var end = new Point(trial.To.First(stateCount), trial.EndSlope.First(stateCount));
        var path = new DenseStep(t, h, first, end, inWindow) { Polynomial = trial.Polynomial?.First(stateCount) };
        return new ProposedStep(path, State.Value, trial);
    }

    /// <summary>Moves to the end of a proposed step, in the rows that accept it.</summary>
    public void MoveTo(ProposedStep step, Flag accepted)
    {
        CompletedTrial trial = step.Trial;
        carry?.Value = Reals.If(accepted, trial.Change - (trial.To - step.From), carry.Value);
        State.Value = Reals.If(accepted, trial.To, step.From);
        Rate.Value = Reals.If(accepted, trial.EndRate, Rate.Value);
        if (slope != Rate)
        {
            slope.Value = Reals.If(accepted, trial.EndSlope, slope.Value);
        }
    }

    /// <summary>Goes back to a fraction of the step that has just been taken.</summary>
    public void Rewind(StepResult step, Real fraction)
    {
        Point point = step.Path.PointAt(fraction);
        for (int i = 0; i < stateCount; i++)
        {
            State[i].Value = point.State[i];
            slope[i].Value = point.Slope[i];
        }

        // A straight line will do for the displacement.
        for (int i = stateCount; i < State.Count; i++)
        {
            State[i].Value = step.StateBefore[i] + fraction * (State[i].Value - step.StateBefore[i]);
        }
    }

    /// <summary>Sets to 0 each state that extinction has removed.</summary>
    public void ZeroRemovedStates() => State.Value = equations.WherePresent(State.Value);

    /// <summary>Works the rates out afresh, after the state or the equations have changed.</summary>
    public void Restart(Real t)
    {
        ZeroRemovedStates();
        carry?.Value = 0 * carry.Value;
        Rate.Value = equations.Rate(t, State.Value);
        slope.Value = Rate.Value;
    }
}
