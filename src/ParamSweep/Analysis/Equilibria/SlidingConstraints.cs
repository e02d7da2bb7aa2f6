using ParamSweep.Analysis.Measured;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Models.Switches;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// The switching surfaces that a row ends on, sliding. A fixed point of that row must lie on them too.
/// </summary>
internal sealed class SlidingConstraints
{
    private readonly MeasuredRow row;
    private readonly SwitchedSystem switched;

    /// <summary>
    /// For each quantity that sliding keeps constant, the place among the inputs that says if it does.
    /// </summary>
    private readonly List<int> flags = [];
    private readonly Evaluator gradients;
    private readonly double[] weights;

    public SlidingConstraints(SwitchedSystem switched, MeasuredRow row)
    {
        this.switched = switched;
        this.row = row;
        List<Expr> kept = [];
        foreach ((Surface surface, SlidingMode? mode) in switched.Surfaces.Zip(switched.SlidingModes))
        {
            if (mode is not null)
            {
                Expr[] quantities = mode.IsSecondOrder ? [surface.Argument, mode.Constraint] : [surface.Argument];
                kept.AddRange(quantities);
                flags.AddRange(quantities.Select(_ => surface.IsSliding.Index));
            }
        }

        gradients = new Evaluator([.. Derivative.Jacobian(kept, switched.Rates.Count).SelectMany(slopes => slopes)]);
        weights = new double[kept.Count * switched.Rates.Count];
    }

    /// <summary>Whether the current row ends on any surface.</summary>
    public bool IsSliding => flags.Exists(flag => row.Inputs[flag] > 0);

    /// <summary>A model with the rates of sliding. They read the row's last modes from among its inputs.</summary>
    public OdeSystem WithSlidingRates(OdeSystem system) =>
        system with { States = [.. system.States.Select((state, i) => state with { Rate = switched.Rates[i] })] };

    /// <summary>Adds the plane that touches each surface at the row's end.</summary>
    public void AddTo(Constraints constraints, double time, double[] final)
    {
        gradients.Evaluate(time, final, row.Inputs, weights);
        for (int k = 0; k < flags.Count; k++)
        {
            if (row.Inputs[flags[k]] > 0)
            {
                constraints.Add(weights.AsSpan(k * final.Length, final.Length), final);
            }
        }
    }
}
