using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers;

/// <summary>
/// Holds a trial from its attempt to its review. The compiler drops whatever the review does not read.
/// </summary>
internal sealed class StoredTrial(int count)
{
    private readonly Variables reached = Variables.Zeros(count);
    private readonly Variables change = Variables.Zeros(count);
    private readonly Variables error = Variables.Zeros(count);
    private readonly Variables slope = Variables.Zeros(count);

    /// <summary>The trial as it was traced, for its constants.</summary>
    private Trial? traced;

    /// <summary>The rate at the step's end, if the attempt has worked it out.</summary>
    public Variables EndRate { get; } = Variables.Zeros(count);

    public void Store(Trial trial, Reals stateReached)
    {
        traced = trial;
        reached.Value = stateReached;
        change.Value = trial.Change;
        error.Value = trial.Error;
        if (trial.Slope is not null)
        {
            slope.Value = trial.Slope;
        }
    }

    public (Trial Trial, Reals StateReached) Load()
    {
        Reals? endSlope = traced!.Slope is null ? null : slope.Value;
        return (traced with { Change = change.Value, Error = error.Value, Slope = endSlope }, reached.Value);
    }
}
