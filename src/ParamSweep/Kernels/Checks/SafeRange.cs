using ParamSweep.Kernels.Observers;
using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// The range in which a state needs no attention. It lets the inner loop test every threshold and guard at once.
/// </summary>
internal sealed class SafeRange
{
    private readonly OdeSystem system;
    private readonly FailureDetector guard;
    private readonly ExtinctionObserver? extinction;

    // States are compared with their marks as integers. The marks have the state's sign, so that a state of the other
    // sign is outside them. Where the sign does not matter, the mask drops it.
    private readonly Counter[] masks;
    private readonly Variables low;
    private readonly Variables high;

    public SafeRange(OdeSystem system, FailureDetector guard, ExtinctionObserver? extinction)
    {
        (this.system, this.guard, this.extinction) = (system, guard, extinction);
        masks = [.. system.States.Select((_, i) => new Counter(Mask(i)))];
        low = new Variables(Each(Low));
        high = new Variables(Each(High));
    }

    public SignFlag IsCrossed(Reals x) =>
        SignFlag.Any(Enumerable.Range(0, x.Count).Select(i => IsCrossed(x, i))) | guard.UnderflowTracker.NearsBarrier(x);

    /// <summary>Follows a change of the thresholds or guards.</summary>
    public void Move()
    {
        (low.Value, high.Value) = (Each(Low), Each(High));
        for (int i = 0; i < masks.Length; i++)
        {
            masks[i].Value = Mask(i);
        }

        // While anything is lost every step needs attention, which one mark out of reach brings about at no cost.
        low[0].Value = If(guard.UnderflowTracker.IsActive, Signed(0, NumberFormat.Current.Huge), low[0]);
    }

    private SignFlag IsCrossed(Reals x, int i)
    {
        if (guard.Signs.IsProvedPositive[i])
        {
            // Only a population with an inflow can leave 0, so any other has the same high mark throughout.
            Real highMark = system.States[i].Kind == StateKind.Multiplicative ? guard.BoundOf(i) : high[i];
            return SignFlag.Above(low[i], x[i]) | SignFlag.Above(x[i], highMark);
        }

        Real masked = (x[i].Bits & masks[i].Value).AsBits;
        return SignFlag.Above(low[i], masked) | SignFlag.Above(masked, high[i]) | (extinction?.Reaches(x, i) ?? false);
    }

    private Reals Each(Func<int, Real> mark) => Reals.Of(system.States.Count, mark);

    private Flag IsAbsent(int i) => guard.Least[i].Value.Is(0) & !guard.Signs.HasCrossed(i);

    private Flag SignMatters(int i) => (guard.Least[i].Value > 0) & !guard.Signs.HasCrossed(i);

    private Real Signed(int i, Real size) => If(SignMatters(i) & (guard.Signs.Side(i) < 0), -size, size);

    private Integer Mask(int i) => Integer.If(SignMatters(i), -1, NumberFormat.Current.MagnitudeBits);

    private Real Low(int i)
    {
        Real least = If(guard.Signs.HasCrossed(i), 0, guard.Least[i]);
        if (!guard.Signs.IsProvedPositive[i] || extinction?.Watched.Contains(i) != true)
        {
            return Signed(i, least);
        }

        // A state that is exactly on its threshold has reached it, so the mark is the next number up.
        Real threshold = extinction.Watch[i];
        return If(threshold >= 0, Integer.Max(least.Bits, threshold.Bits + 1).AsBits, least);
    }

    /// <summary>A state at 0 is noticed as soon as it leaves.</summary>
    private Real High(int i) => If(IsAbsent(i), 0, Signed(i, guard.BoundOf(i)));
}
