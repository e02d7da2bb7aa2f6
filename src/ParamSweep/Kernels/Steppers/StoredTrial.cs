using ParamSweep.Kernels.Program;
using ParamSweep.Kernels.Steppers;

namespace ParamSweep.Kernels.Driver;

/// <summary>Holds a step's outcome from its attempt to its review. What the review does not read is not kept.</summary>
internal sealed class StoredTrial(int count)
{
    private readonly Variables reached = Zeros(count);
    private readonly Variables change = Zeros(count);
    private readonly Variables error = Zeros(count);
    private readonly Variables slope = Zeros(count);
    private Trial? last;

    /// <summary>The rate at the step's end, if the attempt has worked it out.</summary>
    public Variables EndRate { get; } = Zeros(count);

    public void Keep(Trial trial, Reals state)
    {
        (last, reached.Value, change.Value) = (trial, state, trial.Change);
        (error.Value, slope.Value) = (trial.Error, trial.Slope ?? trial.Error);
    }

    public (Trial Trial, Reals State) Recall() => (
        last! with { Change = change.Value, Error = error.Value, Slope = last.Slope is null ? null : slope.Value },
        reached.Value);

    private static Variables Zeros(int count) => new(Reals.Of(count, _ => 0));
}
