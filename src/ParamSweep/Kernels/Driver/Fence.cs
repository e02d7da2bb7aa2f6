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
    private readonly Variables low;

    public Fence(OdeSystem system, Guard guard, ExtinctionObserver? extinction)
    {
        (this.system, this.guard, this.extinction) = (system, guard, extinction);
        low = new Variables(Lowest());
    }

    public Alarm IsCrossed(Reals x) => Alarm.Any(system.States.Select((state, i) =>
        state is { Kind: not StateKind.Signed, MayStartNegative: false }
            // A negative number, read as an integer, sets off one of these two.
            ? Alarm.Above(low[i], x[i]) | Alarm.Above(x[i], guard.Bound)
            : Alarm.Above(Abs(x[i]), guard.Bound) | (guard.Vanishes(x, i) | (extinction?.Reaches(x, i) ?? false))));

    /// <summary>Follows a change of the thresholds or guards.</summary>
    public void Move() => low.Value = Lowest();

    private Reals Lowest() => Reals.Of(system.States.Count, i => extinction?.Watched.Contains(i) == true
        ? Whole.Max(guard.Least[i].Value.Bits, If(extinction.HasFallen(i), 0, extinction.Watch[i]).Bits
            + Whole.If(extinction.HasFallen(i), 0, 1)).AsBits
        : guard.Least[i]);
}
