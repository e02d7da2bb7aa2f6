using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Events.Switches;

/// <summary>Puts the row exactly on a surface that it is sliding along, or has just reached.</summary>
internal sealed class SurfaceKeeper(Switching switching, IntegratorState integrator) : Callback
{
    public override StepResult Adjust(StepResult step)
    {
        Real start = step.Path.Start;
        switching.Projection.Project(start + Real.If(step.IsAccepted, step.TrialLength, 0), integrator.State);
        Flag.When(
            step.IsAtSwitch,
            () => switching.Modes.PutOnLevels(start, integrator.State, switching.Locator.Reached.Value));
        return step.EndingAt(integrator.Here);
    }
}
