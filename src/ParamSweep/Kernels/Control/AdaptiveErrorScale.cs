using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Checks;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Control;

/// <summary>The scale of errors under error control, where a step can shrink to follow a small state.</summary>
internal sealed class AdaptiveErrorScale(Sweep sweep, Formulas evaluate, StateHistory history)
    : ErrorScale(sweep.System, evaluate, history)
{
    /// <summary>An error estimate holds up to this many roundings of the terms of its rate.</summary>
    private const double Roundings = 4;

    /// <summary>A step of under this share of the run is brief.</summary>
    private const double BriefShare = 1e-9;

    /// <summary>
    /// A state that starts at 0 and changes sign is measured against at least this share of the others.
    /// </summary>
    private const double LeastShareOfOthers = 1e-6;

    /// <summary>
    /// A state that has underflowed may still have a faint inflow, and is then set to 0 again after each step. No step
    /// could follow that, so its error counts only once it is clear of the limit.
    /// </summary>
    public override Reals Weights(Real t, Reals from, Reals to, Real h)
    {
        Reals weights = base.Weights(t, from, to, h);
        Flag StaysLost(int i) =>
            (States[i].Kind != StateKind.Multiplicative) & MayBeLost(i) & (Abs(to[i]) < UnderflowTracker.Faint);
        return Reals.Of(weights.Count, i => If(StaysLost(i), 0, weights[i]));
    }

    /// <summary>Where a rate is the small difference of large terms, their rounding fills the estimate.</summary>
    public override Reals WithoutRounding(Reals estimate, Real t, Reals x)
    {
        Expr[] noisyRates = [.. States.Select((state, i) => MayBeNoise(i) ? state.Rate : 0)];
        Reals terms = Evaluate(RateTerms.GrossSizes(noisyRates), t, x);
        Real[] cleaned = [.. estimate];
        for (int i = 0; i < terms.Count; i++)
        {
            if (!terms[i].IsZero)
            {
                cleaned[i] = Abs(estimate[i]) - Min(Abs(estimate[i]), Roundings * Format.Epsilon * terms[i]);
            }
        }

        return new Reals(cleaned);
    }

    protected override Real SizeOf(int i, Real t, Reals from, Reals to, Real h)
    {
        // While a state first rises from 0, the size that it borrows is negligible beside every start.
        Reals start = History.Start;
        Real smallestStart = start.Select(value => If(value.Is(0), Format.Huge, Abs(value))).Aggregate(Min);
        Real borrowed = Borrowed(i, Format.Epsilon * Format.Epsilon * If(start.MaxNorm().Is(0), 1, smallestStart));
        Real size = Max(Abs(to[i]), If(History.Largest[i].Value > Abs(from[i]), 0, borrowed));
        if (States[i].Kind != StateKind.Signed)
        {
            return size;
        }

        // With both ends counted, a step towards 0 need not shrink. A brief one may cross even where the rate jumps.
        Flag crosses = (Floats.TimesSign(to[i], from[i]) <= 0) & IsBrief(t, h);
        Real greatest = Max(History.Largest[i], Borrowed(i, LeastShareOfOthers * start.MaxNorm()));
        return Max(size, If(History.Signs.HasCrossed(i) | crosses, greatest, Abs(from[i])));
    }

    protected override Flag MayBeLost(int i) => History.Underflow.IsLost(i);

    protected override Flag MayLeaveZeroFreely(Real t, Real h) => IsBrief(t, h);

    private Flag IsBrief(Real t, Real h) =>
        h <= Math.Max(BriefShare, 16 * Format.Epsilon) * new Window(sweep.Time).Horizon(t);

    /// <summary>Terms that shrink with the state shrink their rounding with it, so only the others matter.</summary>
    private bool MayBeNoise(int i) =>
        States[i].Barriers.Count > 0 || RateTerms.MayCancel(RateTerms.Inflow(States[i].Rate, i));
}
