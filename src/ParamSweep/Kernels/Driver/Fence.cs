using ParamSweep.Kernels.Observers;
using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// The range in which a state needs no attention. It lets the inner loop test every threshold and guard at once.
/// </summary>
internal sealed class Fence
{
    private readonly OdeSystem system;
    private readonly Guard guard;
    private readonly ExtinctionObserver? extinction;

    // A state needs attention when, taken with its sign, it is under its low mark, or its size is over its high mark.
    private readonly Variables sign;
    private readonly Variables low;
    private readonly Variables high;

    public Fence(OdeSystem system, Guard guard, ExtinctionObserver? extinction)
    {
        (this.system, this.guard, this.extinction) = (system, guard, extinction);
        sign = new Variables(Each(Sign));
        low = new Variables(Each(Low));
        high = new Variables(Each(High));
    }

    public Alarm IsCrossed(Reals x) =>
        Alarm.Any(Enumerable.Range(0, x.Count).Select(i => IsCrossed(x, i))) | guard.Recovery.NearsBarrier(x);

    /// <summary>Follows a change of the thresholds or guards.</summary>
    public void Move()
    {
        (sign.Value, low.Value, high.Value) = (Each(Sign), Each(Low), Each(High));

        // While anything is lost every step needs attention, which one mark out of reach brings about at no cost.
        low[0].Value = If(guard.Recovery.IsActive, NumberFormat.Current.Huge, low[0]);
    }

    private Alarm IsCrossed(Reals x, int i)
    {
        // Only a state with an inflow can leave 0, so any other has the same high mark throughout.
        Real highMark = system.States[i].Kind == StateKind.Multiplicative ? guard.BoundOf(i) : high[i];
        if (guard.Signs.IsProvedPositive[i])
        {
            // A negative number, read as an integer, sets off one of these two.
            return Alarm.Above(low[i], x[i]) | Alarm.Above(x[i], highMark);
        }

        var isLow = new Alarm((x[i] * sign[i] - low[i]).Bits);
        return isLow | Alarm.Above(Abs(x[i]), highMark) | (extinction?.Reaches(x, i) ?? false);
    }

    private Reals Each(Func<int, Real> mark) => Reals.Of(system.States.Count, mark);

    /// <summary>A state that has changed sign may go where it will, so its sign counts as 0.</summary>
    private Real Sign(int i) => If(guard.Signs.HasCrossed(i), 0, guard.Signs.Side(i));

    private Real Low(int i)
    {
        Real least = guard.Least[i];
        if (!guard.Signs.IsProvedPositive[i])
        {
            return If(guard.Signs.HasCrossed(i) | least.Is(0), -NumberFormat.Current.Tiny, least);
        }

        if (extinction?.Watched.Contains(i) != true)
        {
            return least;
        }

        // A state that is exactly on its threshold has reached it, so the mark is the next number up.
        Real threshold = extinction.Watch[i];
        return If(threshold >= 0, Whole.Max(least.Bits, threshold.Bits + 1).AsBits, least);
    }

    /// <summary>A state at 0 is noticed as soon as it leaves.</summary>
    private Real High(int i) => If(guard.Least[i].Value.Is(0) & !guard.Signs.HasCrossed(i), 0, guard.BoundOf(i));
}
