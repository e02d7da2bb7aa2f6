using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Models.Switches;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>A model as it slides along one switch, with the side of every other switch read from the state.</summary>
internal sealed class SlidingField
{
    private readonly Evaluator pushes;
    private readonly Evaluator normal;

    private SlidingField(OdeSystem system, SwitchedSystem switched, Surface surface, SlidingMode mode)
    {
        Dictionary<Expr, Expr> sides = Sides(switched, surface);
        int firstMode = system.InputCount + system.Changing.Count;
        Expr[] rates = Plain(switched.Rates);
        Expr[] jump = Plain(mode.Jump);
        Expr argument = Plain([surface.Argument])[0];
        Sliding = WithRates(system, rates);
        Pinned = WithRates(system, [.. rates.Select((rate, i) => rate + argument * jump[i])]);
        pushes = new Evaluator(Plain([mode.PushFromBelow, mode.PushFromAbove]));
        normal = new Evaluator(Derivative.Jacobian([argument], rates.Length)[0]);

        // What follows the modes among a formula's values is whether each state is present, and all are.
        Expr[] Plain(IReadOnlyList<Expr> formulas) => Expr.Substitute(formulas, leaf =>
            leaf.Operation == Operation.Input && leaf.Index >= firstMode ? sides.GetValueOrDefault(leaf, 1) : leaf);
    }

    /// <summary>The model with the rates of sliding. They keep the switch's argument at any value.</summary>
    public OdeSystem Sliding { get; }

    /// <summary>The same, plus a rate across the switch that is 0 only on it, so no fixed point is off it.</summary>
    public OdeSystem Pinned { get; }

    /// <summary>One for each comparison whose switch acts directly on what it compares.</summary>
    public static IEnumerable<SlidingField> Of(OdeSystem system)
    {
        if (!system.HasSwitches || SwitchedSystem.Of(system, inRates: true, everyKink: false) is not { } switched)
        {
            yield break;
        }

        foreach ((Surface surface, SlidingMode? mode) in switched.Surfaces.Zip(switched.SlidingModes))
        {
            if (mode is { IsSecondOrder: false } && !surface.IsStaircase)
            {
                yield return new SlidingField(system, switched, surface, mode);
            }
        }
    }

    /// <summary>Whether a point on the switch is pushed back onto it from one side, and off it from neither.</summary>
    public bool Holds(double[] x, double[] inputs)
    {
        double[] push = new double[2];
        pushes.Evaluate(0, x, inputs, push);
        return push[0] >= 0 && push[1] >= 0 && push[0] + push[1] > 0;
    }

    /// <summary>The gradient of the switch's argument.</summary>
    public double[] Normal(double[] x, double[] inputs)
    {
        double[] gradient = new double[x.Length];
        normal.Evaluate(0, x, inputs, gradient);
        return gradient;
    }

    private static OdeSystem WithRates(OdeSystem system, Expr[] rates) =>
        system with { States = [.. system.States.Select((state, i) => state with { Rate = rates[i] })] };

    /// <summary>Each surface's mode, and whether it is slid along, as formulas of the state.</summary>
    private static Dictionary<Expr, Expr> Sides(SwitchedSystem switched, Surface slidAlong)
    {
        Dictionary<Expr, Expr> sides = [];
        foreach (Surface surface in switched.Surfaces)
        {
            Expr argument = Expr.Substitute([surface.Argument], leaf => sides.GetValueOrDefault(leaf, leaf))[0];
            Expr side = surface.IsStaircase
                ? Expr.Apply(Operation.Floor, argument)
                : Expr.Apply(Operation.Less, 0, argument) - Expr.Apply(Operation.Less, argument, 0);
            sides[surface.Mode] = surface == slidAlong ? -1 : side;
            sides[surface.IsSliding] = surface == slidAlong ? 1 : 0;
        }

        return sides;
    }
}
