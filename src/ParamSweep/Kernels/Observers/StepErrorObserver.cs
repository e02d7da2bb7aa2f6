using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Observers;

/// <summary>The largest estimated relative error of any step that was taken.</summary>
/// <param name="isWanted">Whether the sweep asks for it. If not, it stays 0.</param>
internal sealed class StepErrorObserver(bool isWanted) : Callback
{
    public Variable Largest { get; } = Variable.Output(0);

    public override void Follow(StepResult step)
    {
        if (isWanted)
        {
            Largest.Value = Real.Max(step.Error, Largest);
        }
    }
}
