using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Kernels.Checks;
using ParamSweep.Models;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Control;

/// <summary>What an <see cref="ErrorScale"/> knows of the row.</summary>
/// <param name="Largest">Each state's greatest magnitude so far.</param>
internal sealed record StateHistory(Reals Start, Variables Largest, SignTracker Signs, UnderflowTracker Underflow);

/// <summary>
/// What errors are relative to. For a state that has kept its sign, that is its present size, or its distance from a
/// barrier where that is less. For one that has changed sign, it is its greatest size so far.
/// </summary>
internal abstract class ErrorScale(OdeSystem system, Formulas evaluate, StateHistory history)
{
    protected static NumberFormat Format => NumberFormat.Current;

    protected IReadOnlyList<StateEquation> States => system.States;

    protected Formulas Evaluate => evaluate;

    protected StateHistory History => history;

    /// <summary>The reciprocal of each state's scale, in a step of length h from the time t.</summary>
    public virtual Reals Weights(Real t, Reals from, Reals to, Real h) =>
        Reals.Of(States.Count, i => Weight(i, t, from, to, h));

    /// <summary>An error estimate, less any part of it that no shorter step would remove.</summary>
    public virtual Reals WithoutRounding(Reals estimate, Real t, Reals x) => estimate;

    /// <summary>The size of a state whose equation does not keep it away from 0.</summary>
    protected abstract Real SizeOf(int i, Real t, Reals from, Reals to, Real h);

    /// <summary>Whether a state may have underflowed, so that it is measured against no less than that limit.</summary>
    protected abstract Flag MayBeLost(int i);

    /// <summary>
    /// No step is relatively accurate as an inflow switches on, so the error of this one from 0 is waived.
    /// </summary>
    protected abstract Flag MayLeaveZeroFreely(Real t, Real h);

    /// <summary>A state that starts at 0 has no size yet, and is lent this one.</summary>
    protected Real Borrowed(int i, Real size) => If(history.Start[i].Is(0), size, 0);

    private Real Weight(int i, Real t, Reals from, Reals to, Real h)
    {
        if (States[i].Kind == StateKind.Multiplicative)
        {
            return Floats.RoughReciprocal(WithinBarriers(i, to[i], from[i], to[i]));
        }

        Real size = SizeOf(i, t, from, to, h);
        Real floor = If(MayBeLost(i) | to[i].Is(0), UnderflowTracker.Faint, Format.Tiny);
        Real weight = Floats.RoughReciprocal(WithinBarriers(i, Max(size, floor), from[i], to[i]));
        return If(from[i].Is(0) & MayLeaveZeroFreely(t, h), 0, weight);
    }

    /// <summary>A size, or the state's distance from a barrier if that is less, as far as rounding allows.</summary>
    private Real WithinBarriers(int i, Real size, Real from, Real to)
    {
        foreach (Real level in evaluate(States[i].Barriers, 0, history.Start))
        {
            Real gap = Max(Abs(level - from), Abs(level - to));
            size = Min(Abs(size), Max(gap, UnderflowTracker.LeastGap(level)));
        }

        return size;
    }
}
