using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Observers;

/// <summary>Room for one step in a row's memory. The compiler drops whatever is never read back.</summary>
/// <param name="uniformLength">The length of every step, if all are alike.</param>
/// <param name="isAlwaysInWindow">Whether the window opens at the start.</param>
internal sealed class StoredStep(int stateCount, double? uniformLength, bool isAlwaysInWindow)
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
    }

    public DenseStep Load()
    {
        var from = new Point(fromState.Value, fromSlope.Value);
        var to = new Point(toState.Value, toSlope.Value);
        Flag wasInWindow = isAlwaysInWindow | (inWindow.Value > 0);
        return new DenseStep(start, uniformLength ?? length.Value, from, to, wasInWindow) { Error = error };
    }
}
