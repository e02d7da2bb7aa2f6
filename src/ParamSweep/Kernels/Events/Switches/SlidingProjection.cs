using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Models.Switches;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events.Switches;

/// <summary>
/// Keeps a sliding row, and its displacement, on the surface. The blended rates are neutral across it, so the steps'
/// errors would otherwise add up there. A state that is held at a level does not move at all.
/// </summary>
internal sealed class SlidingProjection(SwitchedSystem system, SwitchModes modes)
{
    private int Count => system.Rates.Count;

    /// <summary>Moves the row back in the direction in which the switch acts.</summary>
    /// <param name="state">The states, and after them any displacement.</param>
    public void Project(Real time, Variables state)
    {
        int[] curved = [.. Enumerable.Range(0, system.Surfaces.Count).Where(CanDrift)];

        // On two such surfaces at once, a move back to one could be a larger move off the other.
        Real sliding = curved.Aggregate((Real)0, (sum, k) => sum + modes.Sliding[k]);
        foreach (int k in curved)
        {
            Flag.When((modes.Sliding[k].Value > 0) & sliding.Is(1), () => Project(k, time, state));
        }
    }

    /// <summary>Sets to 0 the displacement of each state that is held at a level.</summary>
    public void Confine(Variables state)
    {
        for (int i = 0; i < Count; i++)
        {
            state[Count + i].Value = If(IsHeld(i), 0, state[Count + i]);
        }
    }

    private bool CanDrift(int k) =>
        system.SlidingModes[k] is { } mode && (mode.IsSecondOrder || system.Surfaces[k].LevelState is null);

    private Flag IsHeld(int state) => Flag.Any(Enumerable.Range(0, system.Surfaces.Count)
        .Where(k => system.SlidingModes[k] is not null && system.Surfaces[k].LevelState == state)
        .Select(k => modes.Sliding[k].Value > 0));

    private void Project(int k, Real time, Variables state)
    {
        Surface surface = system.Surfaces[k];
        SlidingMode mode = system.SlidingModes[k]!;
        Expr target = surface.IsStaircase && !mode.IsSecondOrder ? surface.UpperMode : 0;
        Expr offset = mode.Constraint - target;
        Expr[] displacement = [.. Enumerable.Range(Count, Count).Select(Expr.State)];
        Expr[] offsets = state.Count > Count ? [offset, .. Derivative.InDirection([offset], displacement)] : [offset];
        Expr[] gradient = Derivative.InDirection([offset], mode.Jump);

        Reals distances = Equations.Evaluate(offsets, time, state.Value, modes.Changing);
        Reals direction = Equations.Evaluate(mode.Jump, time, state.Value, modes.Changing);
        Real effect = Equations.Evaluate(gradient, time, state.Value, modes.Changing)[0];
        for (int i = 0; i < state.Count; i++)
        {
            Real move = -distances[i / Count] / effect * direction[i % Count];
            state[i].Value += If(move.IsFinite & !IsHeld(i % Count), move, 0);
        }
    }
}
