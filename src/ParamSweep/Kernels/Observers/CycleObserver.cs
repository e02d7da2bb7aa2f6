using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>Finds each state's peaks, and hands them to two searches for a return of the whole state.</summary>
internal sealed class CycleObserver : Observer
{
    /// <summary>
    /// Where in the window the second search begins, for rows that were still settling when it opened.
    /// </summary>
    private const double LateStart = 0.6;

    /// <summary>A peak must rise this many times the noise above the trough before it.</summary>
    private const double Prominence = 30;

    private readonly Sweep sweep;
    private readonly double noise;
    private readonly Variables trough;
    private readonly Variables size;

    /// <param name="noise">The relative size of wiggles that the numerics alone can make.</param>
    public CycleObserver(Sweep sweep, Reals start, double noise)
    {
        (this.sweep, this.noise) = (sweep, noise);
        trough = new Variables(start);
        size = new Variables(new Reals(start.Select(Abs)));
        (double end, double transient) = (sweep.Time.End, sweep.Time.Transient);
        Searches = [new(sweep, transient, noise), new(sweep, transient + LateStart * (end - transient), noise)];
    }

    /// <summary>The search over the whole window, then the one over its last part.</summary>
    public IReadOnlyList<ReturnSearch> Searches { get; }

    public override void Examine(Step step)
    {
        for (int i = 0; i < step.Count; i++)
        {
            Flag.When(step.Turns(i), () =>
            {
                Real fraction = step.TurningPoint(i);
                Real value = step.StateAt(i, fraction);
                size[i].Value = Max(size[i], Abs(value));
                Real scale = sweep.System.States[i].Kind == StateKind.Signed ? size[i] : Abs(value);
                Flag peak = step.Falls(i) & (value - trough[i] > Prominence * noise * scale);
                trough[i].Value = If(peak | !step.Falls(i), value, trough[i]);
                foreach (ReturnSearch search in Searches)
                {
                    search.SeeTurn(i, value, peak, fraction, step.TimeAt(fraction));
                }
            });
        }

        foreach (ReturnSearch search in Searches)
        {
            search.Compare(step, size);
        }
    }
}
