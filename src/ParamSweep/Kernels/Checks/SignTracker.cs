using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Models;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Checks;

/// <summary>
/// Which states have in fact changed sign in this row. Those that have not are treated as populations, whether or not
/// their equations prove them to be.
/// </summary>
internal sealed class SignTracker : Callback
{
    private readonly Reals start;
    private readonly Variables largest;
    private readonly Func<Reals> state;
    private readonly Variable?[] sides;

    /// <param name="largest">Each state's greatest magnitude so far.</param>
    /// <param name="state">Gives the state as it now is.</param>
    public SignTracker(OdeSystem system, Reals start, Variables largest, Func<Reals> state)
    {
        this.largest = largest;
        this.state = state;
        this.start = start;
        bool[] unproved = [.. system.States.Select(state => state.Kind == StateKind.Signed)];
        sides = [.. unproved.Select((watch, i) => watch ? new Variable(SignOf(start[i])) : null)];
        Crossed = [.. unproved.Select(watch => watch ? Variable.Output(0) : null)];
        IsProvedPositive = [.. system.States.Select((state, i) => !unproved[i] && !state.MayStartNegative)];
    }

    /// <summary>1 once the state has changed sign, else 0. Null for a state that is proved not to.</summary>
    public IReadOnlyList<Variable?> Crossed { get; }

    /// <summary>Whether each state is proved never to be under 0, in any row.</summary>
    public IReadOnlyList<bool> IsProvedPositive { get; }

    /// <summary>Whether the state has changed sign so far. It is the constant false where that is proved.</summary>
    public Flag HasCrossed(int i) => Crossed[i] is { } crossed ? crossed.Value > 0 : false;

    /// <summary>1 or -1: the side of 0 on which the state was last seen. It is 0 before the state has left 0.</summary>
    public Real Side(int i) => sides[i]?.Value ?? (IsProvedPositive[i] ? 1 : Floats.TimesSign(1, start[i]));

    /// <summary>Sees the state after a step or a jump that has taken it to 0, from 0, or across.</summary>
    public override void Maintain(StepResult step)
    {
        Reals x = state();
        for (int i = 0; i < x.Count; i++)
        {
            if (sides[i] is { } side && Crossed[i] is { } crossed)
            {
                // A state far down a chain leaves 0 so slowly that its first values are error, of either sign.
                Real size = Max(largest[i], Abs(x[i]));
                Flag hasEmerged = !start[i].Is(0) | (size > NumberFormat.Current.Epsilon * start.MaxNorm());
                Flag isClear = Abs(x[i]) >= NumberFormat.Current.Tiny;
                crossed.Value = If((x[i] * side < 0) & isClear & hasEmerged, 1, crossed);
                side.Value = If(isClear, SignOf(x[i]), side);
            }
        }
    }

    private static Real SignOf(Real x) => If(x.Is(0), 0, Floats.TimesSign(1, x));
}
