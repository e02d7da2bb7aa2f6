using ParamSweep.Compiler;

namespace ParamSweep.Kernels;

/// <summary>What became of one trial step.</summary>
/// <param name="Path">The stretch that the row has covered. It has no length if the trial was refused.</param>
/// <param name="Share">The share of the trial's length that stands: 1 if it was taken whole, and 0 if refused.</param>
/// <param name="TrialError">The trial's estimated relative error, whether or not it was taken.</param>
/// <param name="StateBefore">The states at the step's start, and after them any Lyapunov displacement.</param>
internal sealed record StepResult(
    DenseStep Path, Flag IsAccepted, Real Share, Real TrialLength, Real TrialError, Reals StateBefore)
{
    /// <summary>Whether the row has come to a switch.</summary>
    public Flag IsAtSwitch { get; init; } = false;

    /// <summary>The longest that the next trial may be, if it has to end on a switch.</summary>
    public Real RetryLength { get; init; } = double.PositiveInfinity;

    /// <summary>Whether an extinction has cut the step short.</summary>
    public Flag IsCut { get; init; } = false;

    /// <summary>Where the step has left the row's time. It is known once the controller has advanced.</summary>
    public Progress Progress { get; init; } = new(HasArrived: false, IsRoundOver: false, SignFlag.Clear);

    /// <summary>The estimated relative error of the step that stands.</summary>
    public Real Error => Real.If(IsAccepted, TrialError, 0);

    public StepResult EndingAt(Point point) => this with { Path = Path with { To = point } };
}

/// <summary>Where a step has left the row's time.</summary>
/// <param name="HasArrived">Whether the row is at its next stop time.</param>
/// <param name="IsRoundOver">Whether a round of a few thousand steps is over, so that housekeeping is due.</param>
/// <param name="Alarm">Is set if either holds.</param>
internal sealed record Progress(Flag HasArrived, Flag IsRoundOver, SignFlag Alarm);
