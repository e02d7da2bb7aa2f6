using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Noise;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Control;

/// <summary>The scale of errors for a bare step, which cannot shrink to follow a state near 0.</summary>
/// <param name="diffusion">Null without noise.</param>
internal sealed class FixedErrorScale(Sweep sweep, Formulas evaluate, StateHistory history, Diffusion? diffusion)
    : ErrorScale(sweep.System, evaluate, history)
{
    /// <summary>
    /// A state that starts at 0 is measured against this share of the others, until it has passed that.
    /// </summary>
    private const double ShareOfOthers = 1e-3;

    /// <summary>1 for each state that its equation has pushed towards the other side of 0.</summary>
    private readonly Variables pushed = new(0 * history.Start);

    /// <summary>The inflows are worked out only while some state has yet to be pushed.</summary>
    public override Reals Weights(Real t, Reals from, Reals to, Real h)
    {
        int[] watched = [.. Enumerable.Range(0, States.Count)
            .Where(i => sweep.Summaries.Error && States[i].Kind == StateKind.Signed)];
        Flag anyIsOpen = Flag.Any(watched.Select(i => pushed[i].Value.Is(0) & !History.Signs.HasCrossed(i)));
        Flag.When(anyIsOpen, () => NotePushes(watched, t + h, from, to));
        return base.Weights(t, from, to, h);
    }

    protected override Real SizeOf(int i, Real t, Reals from, Reals to, Real h)
    {
        Real largest = History.Largest[i];
        Real borrowed = Borrowed(i, ShareOfOthers * History.Start.MaxNorm());
        if (diffusion is not null)
        {
            // Noise can leave a state as near 0 as it likes, which says nothing of the step.
            return Max(Max(Abs(to[i]), Sqrt(diffusion.StepVariance[i])), Max(largest, borrowed));
        }

        Real size = Max(Abs(to[i]), If(Max(largest, Abs(from[i])) > borrowed, 0, borrowed));
        if (States[i].Kind != StateKind.Signed)
        {
            return size;
        }

        // With the error switched off, only a breakdown is looked for, and the inner loop keeps nothing more for it.
        if (!sweep.Summaries.Error)
        {
            return Max(Max(Abs(to[i]), largest), borrowed);
        }

        // A state that its equation pushes across 0 is measured as if it had already crossed.
        return Max(size, If(History.Signs.HasCrossed(i) | (pushed[i].Value > 0), Max(largest, borrowed), 0));
    }

    protected override Flag MayBeLost(int i) => true;

    protected override Flag MayLeaveZeroFreely(Real t, Real h) => true;

    private void NotePushes(int[] watched, Real time, Reals from, Reals to)
    {
        foreach (int i in watched)
        {
            Expr[] inflow = [RateTerms.Inflow(States[i].Rate, i)];
            Flag isPushed = Floats.TimesSign(Evaluate(inflow, time, to)[0], from[i]) < 0;
            pushed[i].Value = If(isPushed & !from[i].Is(0), 1, pushed[i]);
        }
    }
}
