using ParamSweep.Kernels.Observers;
using ParamSweep.Kernels.Program;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// Shows turning steps to the observers. In lanes, each row's step waits until some row needs its place for another,
/// so that one pass serves many rows. Every row still has its own steps seen in order, whatever its neighbours do.
/// </summary>
internal sealed class DeferredTurns
{
    private readonly IReadOnlyList<Observer> observers;
    private readonly Variable waiting = new(0);
    private readonly Block? pass;
    private readonly Variables kept;

    /// <param name="alike">The length of every step, if all are alike, and whether all lie in the window.</param>
    public DeferredTurns(IReadOnlyList<Observer> observers, int count, (double? Length, bool InWindow) alike)
    {
        this.observers = observers;
        kept = new Variables(Reals.Of(4 + 4 * count, _ => 0));
        if (Tracer.Current.Lockstep)
        {
            // What the pass does not read is not kept.
            pass = Tracer.Current.Procedure(() => Flag.When(waiting.Value > 0, () =>
            {
                Reals k = kept.Value;
                Reals Part(int n) => Reals.Of(count, i => k[4 + n * count + i]);
                Show(new DenseStep(
                    k[0], alike.Length ?? k[1], new Point(Part(0), Part(1)), new Point(Part(2), Part(3)),
                    alike.InWindow | k[2] > 0, k[3]));
                waiting.Value = 0;
            }));
        }
    }

    /// <summary>Takes a step in which some state may turn.</summary>
    public void Submit(DenseStep step)
    {
        Flag turns = step.Turn.IsSet;
        if (pass is null)
        {
            Flag.When(turns, () => Show(step));
            return;
        }

        Flag.When(turns & (waiting.Value > 0), Drain);
        Tracer.Current.Predicated(turns.Node, () =>
        {
            kept.Value = new Reals([
                step.Start, step.Length, Real.If(step.InWindow, 1, 0), step.Error,
                .. step.From.State, .. step.From.Slope, .. step.To.State, .. step.To.Slope]);
            waiting.Value = 1;
        });
    }

    public void Drain()
    {
        if (pass is not null)
        {
            Tracer.Current.Call(pass);
        }
    }

    private void Show(DenseStep step)
    {
        foreach (Observer observer in observers)
        {
            observer.Examine(step);
        }
    }
}
