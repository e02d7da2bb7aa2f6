using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Observers;

/// <summary>Notes where the row was just before its last jump, so that a replay can draw both sides of it.</summary>
internal sealed class JumpRecorder(Reals start) : Callback
{
    /// <summary>Flips between 0 and 1 at each jump.</summary>
    public Variable Mark { get; } = Variable.Output(0);

    public Variables State { get; } = Variables.Output(start);

    public Variables Slope { get; } = Variables.Output(start);

    public override void SeeJump(DenseStep moment)
    {
        Mark.Value = 1 - Mark.Value;
        State.Value = moment.From.State;
        Slope.Value = moment.From.Slope;
    }
}
