using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>
/// Each state's greatest magnitude so far, which is the unit that errors and distances are measured in.
/// </summary>
/// <param name="atEachStep">
/// Whether it must be up to date at every step. Otherwise it is enough to look where a state turns or jumps.
/// </param>
internal sealed class MagnitudeObserver(Reals start, bool atEachStep) : Callback
{
    public Variables Largest { get; } = Variables.Output(new Reals(start.Select(Abs)));

    public override void Follow(StepResult step)
    {
        if (atEachStep)
        {
            Largest.Value = Reals.Of(Largest.Count, i => Max(Abs(step.Path.To.State[i]), Largest[i]));
        }
    }

    public override void SeeTurns(StepResult step)
    {
        if (!atEachStep)
        {
            IncludeEnds(step.Path);
        }
    }

    public override void SeeJump(DenseStep moment) => IncludeEnds(moment);

    private void IncludeEnds(DenseStep step) => Largest.Value = Reals.Of(
        Largest.Count, i => Max(Largest[i], Max(Abs(step.From.State[i]), Abs(step.To.State[i]))));
}
