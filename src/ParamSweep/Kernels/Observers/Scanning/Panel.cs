using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Events.Switches;
using ParamSweep.Models;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers.Scanning;

/// <summary>A part of a step, on which formulas are worked out from the method's own interpolant.</summary>
/// <param name="From">The fraction of the step at which it begins.</param>
/// <param name="Changing">The values that formulas read after the inputs. They hold for the whole panel.</param>
internal sealed record Panel(OdeSystem System, DenseStep Step, Real From, Real To, Reals Changing)
{
    /// <summary>A few roundings are allowed for each operation, since the interpolant adds its own.</summary>
    private static double Roundings => (NumberFormat.Current.IsSingle ? 2 : 8) * NumberFormat.Current.Epsilon;

    public Real Width => To - From;

    public Real Duration => Width * Step.Length;

    public Real TimeAt(Real position) => Step.TimeAt(FractionAt(position));

    /// <param name="formulas">Among their states, those past the model's own stand for the slopes.</param>
    public Reals Evaluate(IReadOnlyList<Expr> formulas, Real position)
    {
        Real fraction = FractionAt(position);
        HashSet<int> used = [.. Expr.InOrder(formulas)
            .Where(node => node.Operation == Operation.State)
            .Select(node => node.Index)];
        Reals both = Reals.Of(2 * Step.Count, k => used.Contains(k) ? StateOrSlope(k, fraction) : 0);
        return Equations.Evaluate(formulas, Step.TimeAt(fraction), both, Changing);
    }

    public PanelCurve[] Curves(IReadOnlyList<Expr> formulas)
    {
        Expr[] velocity = [.. Enumerable.Range(Step.Count, Step.Count).Select(Expr.State)];
        Expr[] withSlopes = [.. formulas, .. Derivative.Along(formulas, velocity)];
        Reals[] samples = [Evaluate(withSlopes, 0), Evaluate(withSlopes, 0.5), Evaluate(withSlopes, 1)];
        Reals noise = Roundings * Evaluate(Rounding.Propagated(formulas), 0.5);
        var curves = new PanelCurve[formulas.Count];
        for (int i = 0; i < curves.Length; i++)
        {
            Reals values = new(samples.Select(sample => sample[i]));
            Reals slopes = new(samples.Select(sample => sample[curves.Length + i]));
            curves[i] = new PanelCurve(values, Duration * slopes, noise[i]);
        }

        return curves;
    }

    private Real FractionAt(Real position) => position.IsZero ? From : From + position * Width;

    /// <summary>The interpolant of a vanishing population may dip under 0, where its root would be undefined.</summary>
    private Real StateOrSlope(int k, Real fraction)
    {
        int i = k % Step.Count;
        Real state = Step.StateAt(i, fraction);
        Real value = k < Step.Count ? state : Step.SlopeAt(i, fraction);
        if (System.States[i].Kind == StateKind.Signed)
        {
            return value;
        }

        return If((state < 0) & (Step.From.State[i] >= 0), 0, value);
    }
}
