using ParamSweep.Compiler;
using ParamSweep.Kernels.Checks;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>Each state's least, greatest and mean value over the window.</summary>
/// <param name="uniformStep">The length of every step, if all are alike.</param>
internal sealed class RangeObserver(Sweep sweep, double? uniformStep) : TurnObserver
{
    private readonly Variables low = Filled(sweep, double.PositiveInfinity);
    private readonly Variables high = Filled(sweep, double.NegativeInfinity);

    // Summed in two levels, so that single precision does not lose the late terms of a long run.
    private readonly Variables recent = Filled(sweep, 0);
    private readonly Variables integral = Filled(sweep, 0);

    /// <summary>Noise, or a bare step over a switch, can turn a state round while its slope keeps its sign.</summary>
    private readonly bool stumbles = sweep.System.HasNoise || (!sweep.Solver.IsControlled && sweep.System.HasSwitches);

    public override void OpenWindow(Point point)
    {
        low.Value = point.State;
        high.Value = point.State;
        recent.Value = 0 * point.State;
        integral.Value = EndCorrection(point);
    }

    public override void Follow(StepResult step)
    {
        // With equal steps the cubics' integral telescopes, to a plain sum and a term at each end.
        Point to = step.Path.To;
        recent.Value += uniformStep is null ? step.Path.Integral() : to.State;
        if (stumbles)
        {
            Include(to.State);
        }
    }

    public override void SeeExtremum(Extremum extremum) =>
        Flag.When(extremum.InWindow, () => Include(extremum.State, ValueOf(extremum)));

    public override void SeeJump(DenseStep moment)
    {
        Include(moment.From.State);
        Include(moment.To.State);
    }

    public override void Maintain(StepResult step) => Flag.When(step.Progress.IsRoundOver, FlushSums);

    public override void Finish(Point point, Real time)
    {
        FlushSums();
        Include(point.State);
        Real length = time - new Window(sweep.Time).Start;
        Reals total = integral.Value - EndCorrection(point);
        for (int i = 0; i < low.Count; i++)
        {
            string name = sweep.System.States[i].Name;

            // A state that has become too small to hold may dip just under 0 before it is set to 0.
            Real least = If((low[i].Value < 0) & (low[i].Value > -UnderflowTracker.Faint), Min(high[i], 0), low[i]);
            Report($"{name}_min", If(length > 0, least, double.NaN));
            Report($"{name}_max", If(length > 0, high[i], double.NaN));
            Report($"{name}_mean", If(length > 0, total[i] / length, double.NaN));
            Report($"{name}_amplitude", If(length > 0, high[i].Value - least, double.NaN));
        }
    }

    private static Variables Filled(Sweep sweep, double value) => new(Reals.Of(sweep.System.States.Count, _ => value));

    /// <summary>The curve of a step that noise ends on 0 may dip under it, though the population does not.</summary>
    private Real ValueOf(Extremum extremum) => sweep.System.IsNoisyPopulation(extremum.State)
        ? If(low[extremum.State].Value >= 0, Max(extremum.Value, 0), extremum.Value)
        : extremum.Value;

    private Reals EndCorrection(Point point) =>
        uniformStep is { } h ? h / 2 * point.State + h * h / 12 * point.Slope : 0 * point.State;

    private void Include(Reals state)
    {
        for (int i = 0; i < state.Count; i++)
        {
            Include(i, state[i]);
        }
    }

    private void FlushSums()
    {
        integral.Value += (uniformStep ?? 1) * recent.Value;
        recent.Value = 0 * recent.Value;
    }

    private void Include(int i, Real value)
    {
        low[i].Value = Min(low[i], value);
        high[i].Value = Max(high[i], value);
    }
}
