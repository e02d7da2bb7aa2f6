using ParamSweep.Compiler;
using ParamSweep.Kernels.Events;
using ParamSweep.Models;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Checks;

/// <summary>
/// The range in which a state needs no attention: above its extinction threshold and the least size that can be held,
/// under the bound, and on its own side of 0. Two comparisons a state then stand for all those checks.
/// </summary>
internal sealed class SafeRange : Callback
{
    private readonly OdeSystem system;
    private readonly SignTracker signs;
    private readonly UnderflowTracker underflow;
    private readonly FlushToZero flush;
    private readonly FailureDetector failures;
    private readonly ExtinctionTimes? extinction;

    // States are compared with their low marks as integers. A mark has its state's sign, so that a state of the other
    // sign is under it. Where the sign does not matter, the mask drops it.
    private readonly Counter[] masks;
    private readonly Variables low;

    /// <param name="extinction">Null if no threshold is to be watched here.</param>
    public SafeRange(
        OdeSystem system,
        SignTracker signs,
        UnderflowTracker underflow,
        FlushToZero flush,
        FailureDetector failures,
        ExtinctionTimes? extinction)
    {
        this.system = system;
        this.signs = signs;
        this.underflow = underflow;
        this.flush = flush;
        this.failures = failures;
        this.extinction = extinction;
        masks = [.. system.States.Select((_, i) => new Counter(Mask(i)))];
        low = new Variables(Each(Low));
    }

    public override SignFlag Alarm(StepResult step) =>
        SignFlag.Any(Enumerable.Range(0, low.Count).Select(i => IsCrossed(step.Path.To.State, i)));

    /// <summary>Moves the marks after a state has fallen, vanished, appeared or changed sign.</summary>
    public override void Maintain(StepResult step)
    {
        low.Value = Each(Low);
        for (int i = 0; i < masks.Length; i++)
        {
            masks[i].Value = Mask(i);
        }

        // While anything is lost every step needs attention, which one mark out of reach brings about at no cost.
        low[0].Value = If(underflow.IsActive, Signed(0, NumberFormat.Current.Huge), low[0]);
    }

    private SignFlag IsCrossed(Reals x, int i)
    {
        if (signs.IsProvedPositive[i])
        {
            // A negative number, read as an integer, sets off one of these two.
            return SignFlag.Above(low[i], x[i]) | SignFlag.Above(x[i], failures.BoundOf(i));
        }

        Real masked = (x[i].Bits & masks[i].Value).AsBits;
        Flag hasFallen = extinction?.Reaches(x, i) ?? false;
        return SignFlag.Above(low[i], masked) | SignFlag.Above(Abs(x[i]), failures.BoundOf(i)) | hasFallen;
    }

    private Reals Each(Func<int, Real> mark) => Reals.Of(system.States.Count, mark);

    private Flag IsAbsent(int i) => flush.Least[i].Value.Is(0) & !signs.HasCrossed(i);

    private Flag SignMatters(int i) => (flush.Least[i].Value > 0) & !signs.HasCrossed(i);

    private Real Signed(int i, Real size) => If(SignMatters(i) & (signs.Side(i) < 0), -size, size);

    private Integer Mask(int i) => Integer.If(SignMatters(i), -1, NumberFormat.Current.MagnitudeBits);

    /// <summary>A state at 0 must be noticed as soon as it leaves, if anything can make it leave.</summary>
    private Real Low(int i)
    {
        // The alarm is the sign of the state's bits less the mark's. With this mark that difference is the greatest
        // integer for a state of 0, and overflows to a negative one for any other state.
        Real markOfZero = ((Integer)(-NumberFormat.Current.MagnitudeBits)).AsBits;
        return system.States[i].Kind == StateKind.Multiplicative
            ? LowWhilePresent(i)
            : If(IsAbsent(i), markOfZero, LowWhilePresent(i));
    }

    private Real LowWhilePresent(int i)
    {
        Real least = If(signs.HasCrossed(i), 0, flush.Least[i]);
        if (!signs.IsProvedPositive[i] || extinction?.Watched.Contains(i) != true)
        {
            return Signed(i, least);
        }

        // A state that is exactly on its threshold has reached it, so the mark is the next number up.
        Real threshold = extinction.Watch[i];
        return If(threshold >= 0, Integer.Max(least.Bits, threshold.Bits + 1).AsBits, least);
    }
}
