using ParamSweep.Compiler;
using ParamSweep.Kernels.Control;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Checks;

/// <summary>
/// Sets to 0 each state that has become too small to hold. Subnormal numbers would be slow, and lose their digits.
/// </summary>
internal sealed class FlushToZero(
    IntegratorState integrator, StepController controller, SignTracker signs, UnderflowTracker underflow, Reals start)
    : Callback
{
    /// <summary>The least size at which each state can be held; 0 while it is absent.</summary>
    public Variables Least { get; } = new(new Reals(start.Select(LeastFor)));

    private static double Tiny => NumberFormat.Current.Tiny;

    public override void Maintain(StepResult step)
    {
        Flag.When(Flag.Any(integrator.Here.State.Select(state => IsUnder(state, Tiny))), Flush);
        Least.Value = new Reals(integrator.Here.State.Select(LeastFor));
    }

    private static Flag IsUnder(Real state, double size) => (Abs(state) < size) & !state.Is(0);

    private static Real LeastFor(Real state) => If(state.Is(0), 0, Tiny);

    private void Flush()
    {
        for (int i = 0; i < Least.Count; i++)
        {
            Real state = integrator.State[i];
            Flag hasVanished = IsUnder(state, UnderflowTracker.Faint);
            underflow.Lose(i, hasVanished & !signs.HasCrossed(i), state, controller.Time);
            integrator.State[i].Value = If(hasVanished, 0, state);
            integrator.Rate[i].Value = If(hasVanished, 0, integrator.Rate[i]);
        }
    }
}
