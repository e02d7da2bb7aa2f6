using ParamSweep.Kernels.Observers;
using ParamSweep.Kernels.Program;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// Shows turning steps to the observers. In lanes, each row's step waits until some row needs its place for another,
/// so that one pass serves many rows. Every row still has its own steps seen in order, whatever its neighbours do.
/// </summary>
internal sealed class Examination
{
    private readonly IReadOnlyList<Observer> observers;
    private readonly Variable waiting = new(0);
    private readonly Variables kept;
    private readonly Block? pass;

    public Examination(IReadOnlyList<Observer> observers, int count)
    {
        this.observers = observers;
        kept = new Variables(Reals.Of(4 + 4 * count, _ => 0));
        if (Tracer.Current.Lockstep)
        {
            pass = Tracer.Current.Procedure(() => Flag.When(waiting.Value > 0, () =>
            {
                Reals k = kept.Value;
                Reals Part(int n) => Reals.Of(count, i => k[4 + n * count + i]);
                Show(new Step(k[0], k[1], new Point(Part(0), Part(1)), new Point(Part(2), Part(3)), k[2] > 0, k[3]));
                waiting.Value = 0;
            }));
        }
    }

    public void Submit(Step step) => Flag.When(step.Turn.Rings, () =>
    {
        if (pass is null)
        {
            Show(step);
            return;
        }

        Flag.When(waiting.Value > 0, Drain);
        kept.Value = new Reals([
            step.Start, step.Length, Real.If(step.InWindow, 1, 0), step.Error,
            .. step.From.State, .. step.From.Slope, .. step.To.State, .. step.To.Slope]);
        waiting.Value = 1;
    });

    public void Drain()
    {
        if (pass is not null)
        {
            Tracer.Current.Call(pass);
        }
    }

    private void Show(Step step)
    {
        foreach (Observer observer in observers)
        {
            observer.Examine(step);
        }
    }
}
