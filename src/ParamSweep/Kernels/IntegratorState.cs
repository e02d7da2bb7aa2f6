using ParamSweep.Kernels.Observers;
using ParamSweep.Kernels.Program;
using ParamSweep.Kernels.Steppers;
using ParamSweep.Kernels.Switches;
using ParamSweep.Sweeps;

namespace ParamSweep.Kernels.Driver;

/// <summary>A row's state and rate, and the steps that move them.</summary>
internal sealed class IntegratorState
{
    private readonly Sweep sweep;
    private readonly Stepper stepper;
    private readonly Equations equations;
    private readonly StoredTrial trial;
    private readonly Variables slope;
    private readonly Variables? carry;

    /// <param name="start">The states, and after them any displacement.</param>
    public IntegratorState(Sweep sweep, Stepper stepper, Equations equations, Reals start)
    {
        (this.sweep, this.stepper, this.equations, trial) = (sweep, stepper, equations, new StoredTrial(start.Count));
        State = new Variables(Applied(start));
        Rate = new Variables(equations.Rate(0, State.Value));
        slope = stepper.HasOwnSlope ? new Variables(Rate.Value) : Rate;
        carry = NumberFormat.Current.IsSingle && sweep.Solver.IsControlled ? new Variables(0 * start) : null;
    }

    public Variables State { get; }

    public Variables Rate { get; }

    /// <summary>Every vector, other than the state, that scales with it.</summary>
    public Variables[] Derived => [.. new[] { Rate, slope, carry }.OfType<Variables>().Distinct()];

    public Point Here => new(State.Value.First(Count), slope.Value.First(Count));

    public bool CarriesDisplacement => State.Count > Count;

    private int Count => sweep.System.States.Count;

    /// <summary>The method's arithmetic for the next step, which changes nothing yet.</summary>
    public void Attempt(Real t, Real h)
    {
        Trial made = stepper.Step(equations, t, State.Value, Rate.Value, h);
        trial.Keep(made, State.Value + made.Change);

        // Left to the review, the end rate shortens this chain of arithmetic. Here it shares the terms of time alone.
        if (equations.IsForced)
        {
            trial.EndRate.Value = equations.Rate(t + h, State.Value + made.Change);
        }
    }

    /// <summary>Takes the attempted step, unless error control refuses it or it passes a switch.</summary>
    public (Flag Accepted, Real Error, Location? Location) Take(
        StepController controller, ErrorScale scale, TangentVector? tangent, SwitchLocator? locator)
    {
        (Real t, Real h, Reals x) = (controller.Time, controller.Length, State.Value);
        (Trial made, Reals reached) = trial.Recall();
        if (!sweep.Solver.IsControlled && !sweep.Summaries.Error)
        {
            // The error is then rarely wanted, and working it out again costs less than keeping it.
            made = made with { Error = stepper.Step(equations, t, x, Rate.Value, h).Error };
        }

        // Single precision carries what each addition drops into the next, or slow changes would be lost.
        Reals change = carry is null ? made.Change : made.Change + carry.Value;
        Reals next = sweep.Solver.IsControlled ? x + change : reached;
        Reals endRate = equations.IsForced ? trial.EndRate.Value : equations.Rate(t + h, next);
        Reals estimate = scale.WithoutRounding(made.Error + made.EndWeight * endRate, t + h, next);
        var span = new DenseStep(t, h, Here, new Point(next.First(Count), (made.Slope ?? endRate).First(Count)), false, 0);
        MarginCurve[] margins = locator?.Trace(span, controller.UsualLength) ?? [];

        // A stock that runs out at a switch ends the step at 0 or beyond, where nothing is relatively accurate.
        Flag meetsSwitch = controller.IsShortened | Flag.Any(margins.Select(margin => margin.RunsOut));
        Reals sizes = Reals.Of(Count, i => Real.If(meetsSwitch & (Real.Abs(x[i]) > next[i]), x[i], next[i]));
        Reals weights = scale.Weights(t, x, sizes, h);
        Real Relative(Reals values) => Reals.Of(Count, i => values[i] * weights[i]).Norm();
        Real error = made.ErrorFactor * h * Relative(estimate);
        Flag accepted = true;
        if (clock is AdaptiveStep controlled)
        {
            Real tangentError = made.ErrorFactor * h * (tangent?.Error(estimate, next, controlled.Tolerance) ?? 0);
            Real? coarseness = margins.Length == 0 ? null : new Reals(margins.Select(m => m.Coarseness)).Norm();
            accepted = controlled.Accepts(
                tangent is null ? error : new Reals([error, tangentError]).Norm(), Relative(change), coarseness);
        }

        Location? location = locator?.Locate(h, margins, accepted);
        accepted &= location?.Stands ?? true;

        carry?.Value = Reals.If(accepted, change - (next - x), carry.Value);
        State.Value = Reals.If(accepted, next, x);
        Rate.Value = Reals.If(accepted, endRate, Rate.Value);
        if (made.Slope is not null)
        {
            slope.Value = Reals.If(accepted, made.Slope, slope.Value);
        }

        return (accepted, error, location);
    }

    /// <summary>Goes back to a fraction of the step that has just been taken from <paramref name="before"/>.</summary>
    public void Rewind(DenseStep step, Reals before, Real fraction)
    {
        Point point = step.PointAt(fraction);
        for (int i = 0; i < State.Count; i++)
        {
            State[i].Value = i < Count ? point.State[i] : before[i] + fraction * (State[i].Value - before[i]);
            slope[i].Value = i < Count ? point.Slope[i] : slope[i];
        }
    }

    /// <summary>Sets each removed state to 0.</summary>
    public void RemoveAbsent() => State.Value = Applied(State.Value);

    /// <summary>Starts afresh where the state or the equations have changed.</summary>
    public void Restart(Real t)
    {
        RemoveAbsent();
        carry?.Value = 0 * carry.Value;
        slope.Value = Rate.Value = equations.Rate(t, State.Value);
    }

    private Reals Applied(Reals x) => Reals.Of(x.Count, i => Real.If(equations.Applies(i), x[i], 0));
}
