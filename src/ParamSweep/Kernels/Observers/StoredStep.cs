using ParamSweep.Compiler;
using ParamSweep.Kernels.Steppers.Taylor;

namespace ParamSweep.Kernels.Observers;

/// <summary>Room for one step in a row's memory. The compiler drops whatever is never read back.</summary>
/// <param name="uniformLength">The length of every step, if all are alike.</param>
/// <param name="isAlwaysInWindow">Whether the window opens at the start.</param>
/// <param name="polynomial">Room for the method's own polynomial, if it has one.</param>
internal sealed class StoredStep(
    int stateCount, double? uniformLength, bool isAlwaysInWindow, StoredPolynomial? polynomial)
{
    private readonly Variable start = new(0);
    private readonly Variable length = new(0);
    private readonly Variable inWindow = new(0);
    private readonly Variable error = new(0);
    private readonly Variables fromState = Variables.Zeros(stateCount);
    private readonly Variables fromSlope = Variables.Zeros(stateCount);
    private readonly Variables toState = Variables.Zeros(stateCount);
    private readonly Variables toSlope = Variables.Zeros(stateCount);

    public void Store(DenseStep step)
    {
        start.Value = step.Start;
        length.Value = step.Length;
        inWindow.Value = Real.If(step.InWindow, 1, 0);
        error.Value = step.Error;
        fromState.Value = step.From.State;
        fromSlope.Value = step.From.Slope;
        toState.Value = step.To.State;
        toSlope.Value = step.To.Slope;

        // A corner has no polynomial. It has no length either, so the last one that was stored is never read.
        if (step.Polynomial is not null)
        {
            polynomial!.Store(step.Polynomial);
        }
    }

    public DenseStep Load()
    {
        var from = new Point(fromState.Value, fromSlope.Value);
        var to = new Point(toState.Value, toSlope.Value);
        Flag wasInWindow = isAlwaysInWindow | (inWindow.Value > 0);
        return new DenseStep(start, uniformLength ?? length.Value, from, to, wasInWindow)
        {
            Error = error,
            Polynomial = polynomial?.Load(),
        };
    }
}
