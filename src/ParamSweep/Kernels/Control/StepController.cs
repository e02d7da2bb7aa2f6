using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Control;

/// <summary>How good a trial step is. All of these are relative.</summary>
/// <param name="StateError">The largest estimated error of any state.</param>
/// <param name="Error">The same, with that of any Lyapunov displacement.</param>
/// <param name="Move">The largest change of any state.</param>
/// <param name="Coarseness">Over 1 if the trial is too long to show the switches; null if there are none.</param>
internal sealed record TrialQuality(Real StateError, Real Error, Real Move, Real? Coarseness);

/// <summary>Keeps a row's time, and chooses its steps so that one ends exactly at the next stop time.</summary>
/// <param name="locatesSwitches">Whether a step may have to be tried again, shortened to end on a switch.</param>
internal abstract class StepController(bool locatesSwitches) : Callback
{
    /// <summary>The steps in a round, after which housekeeping is due. A power of two.</summary>
    protected const int Round = 4096;

    private readonly Variable? retryLength = locatesSwitches ? new Variable(double.PositiveInfinity) : null;

    public abstract Real Time { get; }

    /// <summary>The length of the step to try now.</summary>
    public Real Length => retryLength is null ? PlannedLength : Real.Min(PlannedLength, retryLength);

    /// <summary>The length that a step would have if no stop or switch cut it short.</summary>
    public abstract Real UsualLength { get; }

    /// <summary>Whether the step to try now is meant to end on a switch.</summary>
    public Flag IsShortened => retryLength is null ? false : retryLength.Value < PlannedLength;

    /// <summary>The length of every step, if all are alike.</summary>
    public virtual double? UniformStep => null;

    /// <summary>
    /// The relative size of the wiggles that this controller's steps alone can give a state in a cycle.
    /// </summary>
    public abstract double Noise { get; }

    /// <summary>The length that the step would have if no switch cut it short.</summary>
    protected abstract Real PlannedLength { get; }

    /// <summary>The part of the steps' largest error that <see cref="Noise"/> does not allow for.</summary>
    public abstract Real ErrorBeyondNoise(Real largestError);

    public abstract void StopAt(double time);

    /// <summary>The same for a time that each row works out for itself.</summary>
    public abstract void StopAt(Real time);

    /// <summary>Keeps the next step within a length, if this controller is free to choose it.</summary>
    public virtual void Limit(Real longest)
    {
    }

    /// <summary>Chooses the step that a series can bear, if this controller is free to choose it.</summary>
    /// <param name="errorAtUsualLength">The relative error of a step of the <see cref="UsualLength"/>.</param>
    public virtual void FitToSeries(Real errorAtUsualLength)
    {
    }

    /// <summary>The share of the tolerance that a trial which moves the state by so much will be held to.</summary>
    public virtual Real ShareOfTolerance(Real move) => 1;

    /// <summary>Says whether a trial is accurate enough, and adapts the length of the next one.</summary>
    public abstract Flag JudgeAndAdapt(TrialQuality trial);

    /// <summary>Moves the time on by as much of the trial as stands.</summary>
    public Progress Advance(StepResult step)
    {
        Progress progress = Advance(step.Share);
        retryLength?.Value = step.RetryLength;
        return progress;
    }

    protected abstract Progress Advance(Real share);
}
