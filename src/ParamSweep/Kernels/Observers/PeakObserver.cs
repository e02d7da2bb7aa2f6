using ParamSweep.Kernels.Program;

namespace ParamSweep.Kernels.Observers;

/// <summary>The heights of a state's last peaks in the window, for an orbit diagram.</summary>
internal sealed class PeakObserver(int state) : Observer
{
    public const int Kept = 160;

    private readonly Variables heights = new(Reals.Of(Kept, _ => double.NaN));

    public static string Column(int age) => $"peak {age}";

    public override void Examine(Step step) => Flag.When(step.Turns(state) & step.Falls(state) & step.InWindow, () =>
        heights.Value = new Reals([step.StateAt(state, step.TurningPoint(state)), .. heights.Value.First(Kept - 1)]));

    public override void Finish(Point point, Real time)
    {
        for (int age = 0; age < Kept; age++)
        {
            Report(Column(age), heights[age]);
        }
    }
}
