using ParamSweep.Compiler;
using ParamSweep.Kernels.Steppers;
using ParamSweep.Sweeps;

namespace ParamSweep.Kernels;

/// <summary>A trial step as the method proposes it, before anything has judged it.</summary>
/// <param name="Path">From where the row is to where the trial would take it.</param>
/// <param name="From">The states, and after them any Lyapunov displacement. The other vectors are as long.</param>
/// <param name="ErrorEstimate">
/// Each state's estimated error, once it is multiplied by the length and the factor.
/// </param>
internal sealed record ProposedStep(
    DenseStep Path, Reals From, Reals To, Reals Change, Reals EndRate, Reals EndSlope, Reals ErrorEstimate,
    double ErrorFactor);

/// <summary>A row's state and rate, and the method's steps that move them.</summary>
internal sealed class IntegratorState
{
    private readonly Stepper stepper;
    private readonly Equations equations;
    private readonly StoredTrial trial;

    /// <summary>The slope that interpolation uses. For most methods these are the very variables of the rate.</summary>
    private readonly Variables slope;

    /// <summary>
    /// What rounding dropped from the last addition. Single precision would lose slow changes without it.
    /// </summary>
    private readonly Variables? carry;

    private readonly int stateCount;
    private readonly bool mayRefuse;
    private readonly bool needsErrorOfEachStep;

    /// <param name="start">The states, and after them any Lyapunov displacement.</param>
    public IntegratorState(Sweep sweep, Stepper stepper, Equations equations, Reals start)
    {
        this.stepper = stepper;
        this.equations = equations;
        stateCount = sweep.System.States.Count;
        mayRefuse = sweep.Solver.IsControlled;
        needsErrorOfEachStep = mayRefuse || sweep.Summaries.Error;
        trial = new StoredTrial(start.Count);
        State = new Variables(WithoutRemoved(start));
        Rate = new Variables(equations.Rate(0, State.Value));
        slope = stepper.HasOwnSlope ? new Variables(Rate.Value) : Rate;
        carry = NumberFormat.Current.IsSingle && mayRefuse ? new Variables(0 * start) : null;
    }

    /// <summary>The states, and after them any Lyapunov displacement.</summary>
    public Variables State { get; }

    public Variables Rate { get; }

    /// <summary>Every vector that must be scaled when the state is.</summary>
    public Variables[] ScaledTogether => [.. new[] { Rate, slope, carry, State }.OfType<Variables>().Distinct()];

    public Point Here => new(State.Value.First(stateCount), slope.Value.First(stateCount));

    public bool CarriesDisplacement => State.Count > stateCount;

    /// <summary>Does the method's arithmetic for a step of length h from the time t, and stores the outcome.</summary>
    public void Attempt(Real t, Real h)
    {
        Trial made = stepper.Step(equations, t, State.Value, Rate.Value, h);
        trial.Store(made, State.Value + made.Change);

        // The rate at the end is usually left to the review, which shortens this chain of dependent arithmetic.
        // With forcing it is worked out here, where it shares the last stage's functions of time.
        if (equations.IsForced)
        {
            trial.EndRate.Value = equations.Rate(t + h, State.Value + made.Change);
        }
    }

    /// <summary>Reads back the stored trial, and completes it with the rate at its end.</summary>
    public ProposedStep Propose(Real t, Real h, Flag inWindow)
    {
        Reals x = State.Value;
        (Trial made, Reals reached) = trial.Load();
        if (!needsErrorOfEachStep)
        {
            // The error is then rarely read, and working it out again costs less than storing it at each step.
            made = made with { Error = stepper.Step(equations, t, x, Rate.Value, h).Error };
        }

        // Error control reads the change anyway, so it adds that on, and the state reached need not be stored.
        Reals change = carry is null ? made.Change : made.Change + carry.Value;
        Reals next = mayRefuse ? x + change : reached;
        Reals endRate = equations.IsForced ? trial.EndRate.Value : equations.Rate(t + h, next);
        Reals endSlope = made.Slope ?? endRate;
        var end = new Point(next.First(stateCount), endSlope.First(stateCount));
        Reals estimate = made.Error + made.EndWeight * endRate;
        var path = new DenseStep(t, h, Here, end, inWindow);
        return new ProposedStep(path, x, next, change, endRate, endSlope, estimate, made.ErrorFactor);
    }

    /// <summary>Moves to the end of a proposed step, in the rows that accept it.</summary>
    public void MoveTo(ProposedStep step, Flag accepted)
    {
        carry?.Value = Reals.If(accepted, step.Change - (step.To - step.From), carry.Value);
        State.Value = Reals.If(accepted, step.To, step.From);
        Rate.Value = Reals.If(accepted, step.EndRate, Rate.Value);
        if (stepper.HasOwnSlope)
        {
            slope.Value = Reals.If(accepted, step.EndSlope, slope.Value);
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
    public void ZeroRemovedStates() => State.Value = WithoutRemoved(State.Value);

    /// <summary>Works the rates out afresh, after the state or the equations have changed.</summary>
    public void Restart(Real t)
    {
        ZeroRemovedStates();
        carry?.Value = 0 * carry.Value;
        Rate.Value = equations.Rate(t, State.Value);
        slope.Value = Rate.Value;
    }

    private Reals WithoutRemoved(Reals x) => Reals.Of(x.Count, i => Real.If(equations.IsPresent(i), x[i], 0));
}
