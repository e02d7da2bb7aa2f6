using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Observers.Scanning;

/// <summary>
/// Takes turns between the step loop and a scanner. A kernel has only one loop, so a row whose step needs several
/// panels sits out the turns that they take. Its steps are those that it would take without the scanner.
/// </summary>
internal sealed class ScanningLoop(StepLoop loop, StepScanner scanner, Termination termination)
{
    /// <summary>The row's outcome, which is held back until its last step has been scanned.</summary>
    public Variable Ended { get; } = Variable.Output(termination.Reason);

    private Flag MayStep => !scanner.IsBusy & termination.IsRunning;

    public void Attempt() => Flag.When(MayStep, loop.Attempt);

    public void Review()
    {
        Flag.When(MayStep, loop.Review);
        Flag.When(scanner.IsBusy, scanner.Advance);
        Flag.When(!scanner.IsBusy & !termination.IsRunning & Ended.Value.Is(0), () =>
        {
            Ended.Value = termination.Reason;
            Tracer.Current.Halt();
        });
    }
}
