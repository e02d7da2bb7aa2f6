using ParamSweep.Expressions;
using ParamSweep.Kernels.Functions;
using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// What errors are relative to. For a state that has kept its sign, that is its present size, or its distance from a
/// barrier where that is less. For one that has changed sign, it is its greatest size so far.
/// </summary>
internal sealed class ErrorScale
{
    /// <summary>An error estimate holds up to this many roundings of the terms of its rate.</summary>
    private const double Roundings = 4;

    private readonly Sweep sweep;
    private readonly FailureDetector guard;
    private readonly Formulas evaluate;
    private readonly Reals start;

    /// <summary>With a bare step, 1 for each state that its equation has pushed towards the other side of 0.</summary>
    private readonly Variables pushed;

    public ErrorScale(Sweep sweep, FailureDetector guard, Formulas evaluate, Reals start)
    {
        (this.sweep, this.guard, this.evaluate, this.start) = (sweep, guard, evaluate, start);
        pushed = new Variables(0 * start);
        Largest = Variables.Output(new Reals(start.Select(Abs)));
    }

    /// <summary>Each state's greatest magnitude so far.</summary>
    public Variables Largest { get; }

    private static NumberFormat Format => NumberFormat.Current;

    private IReadOnlyList<StateEquation> States => sweep.System.States;

    /// <summary>The reciprocal of each state's scale, in a step of length h from the time t.</summary>
    public Reals Weights(Real t, Reals from, Reals to, Real h) => Reals.Of(Largest.Count, i =>
    {
        if (States[i].Kind == StateKind.Multiplicative)
        {
            return Floats.RoughReciprocal(WithinBarriers(i, to[i], from[i], to[i]));
        }

        Real size = sweep.Solver.IsControlled ? ControlledSize(i, from, to, h) : BareSize(i, t, from, to, h);
        Flag mayBeLost = sweep.Solver.IsControlled ? guard.UnderflowTracker.IsLost(i) : true;
        Real floor = If(mayBeLost | to[i].Is(0), UnderflowTracker.Faint, Format.Tiny);
        Real weight = Floats.RoughReciprocal(WithinBarriers(i, Max(size, floor), from[i], to[i]));

        // No step is relatively accurate across the switching on of an inflow, so one brief step away from 0 is free.
        return If(from[i].Is(0) & (sweep.Solver.IsControlled ? IsBrief(h) : true), 0, weight);
    });

    /// <summary>
    /// An error estimate, less what rounding alone puts into it where a rate is the small difference of large terms.
    /// No shorter step would remove that.
    /// </summary>
    public Reals WithoutRounding(Reals estimate, Real t, Reals x)
    {
        if (!sweep.Solver.IsControlled)
        {
            return estimate;
        }

        Reals gross = evaluate(RateTerms.GrossSizes([.. States.Select((s, i) => MayBeNoise(i) ? s.Rate : 0)]), t, x);
        return Reals.Of(estimate.Count, i => i < gross.Count && !gross[i].IsZero
            ? Abs(estimate[i]) - Min(Abs(estimate[i]), Roundings * Format.Epsilon * gross[i])
            : estimate[i]);
    }

    /// <summary>Sees every step's end.</summary>
    /// <param name="always">Whether to look for new extremes here, or only in <see cref="Include"/>.</param>
    public void Follow(Reals state, bool always)
    {
        for (int i = 0; i < Largest.Count; i++)
        {
            Largest[i].Value = always ? Max(Abs(state[i]), Largest[i]) : Largest[i];
        }
    }

    /// <summary>Sees the ends of a step in which a state turns or the row ends, where its extremes must lie.</summary>
    public void Include(Reals from, Reals to) =>
        Largest.Value = Reals.Of(Largest.Count, i => Max(Largest[i], Max(Abs(from[i]), Abs(to[i]))));

    private Real ControlledSize(int i, Reals from, Reals to, Real h)
    {
        // A state that starts at 0 has no size yet. While it first rises, it borrows one that is negligible.
        Real smallestStart = start.Select(value => If(value.Is(0), Format.Huge, Abs(value))).Aggregate(Min);
        Real borrowed = Borrowed(i, Format.Epsilon * Format.Epsilon * If(start.Norm().Is(0), 1, smallestStart));
        Real size = Max(Abs(to[i]), If(Largest[i].Value > Abs(from[i]), 0, borrowed));
        if (States[i].Kind != StateKind.Signed)
        {
            return size;
        }

        // With both ends counted, a step towards 0 need not shrink. A brief one may cross even where the rate jumps.
        Flag crosses = (Floats.TimesSign(to[i], from[i]) <= 0) & IsBrief(h);
        Real greatest = Max(Largest[i], Borrowed(i, 1e-6 * start.Norm()));
        return Max(size, If(guard.Signs.HasCrossed(i) | crosses, greatest, Abs(from[i])));
    }

    private Real BareSize(int i, Real t, Reals from, Reals to, Real h)
    {
        // A bare step cannot shrink to follow the first growth from 0, so it borrows a larger size until it is passed.
        Real borrowed = Borrowed(i, 1e-3 * start.Norm());
        Real size = Max(Abs(to[i]), If(Max(Largest[i], Abs(from[i])) > borrowed, 0, borrowed));
        if (States[i].Kind != StateKind.Signed)
        {
            return size;
        }

        // With the error switched off, only a breakdown is looked for, and the inner loop keeps nothing more for it.
        if (!sweep.Summaries.Error)
        {
            return Max(Abs(to[i]), Max(Largest[i], borrowed));
        }

        // A bare step cannot shrink to pass near 0, so what is being pushed across is measured as if it had crossed.
        Expr[] inflow = [RateTerms.Inflow(States[i].Rate, i)];
        Flag isPushed = Floats.TimesSign(evaluate(inflow, t + h, to)[0], from[i]) < 0;
        pushed[i].Value = If(isPushed & !from[i].Is(0), 1, pushed[i]);
        return Max(size, If(guard.Signs.HasCrossed(i) | (pushed[i].Value > 0), Max(Largest[i], borrowed), 0));
    }

    /// <summary>A size, or the state's distance from a barrier if that is less, as far as rounding allows.</summary>
    private Real WithinBarriers(int i, Real size, Real from, Real to)
    {
        foreach (Real level in evaluate(States[i].Barriers, 0, start))
        {
            Real gap = Max(Abs(level - from), Abs(level - to));
            size = Min(Abs(size), Max(gap, UnderflowTracker.LeastGap(level)));
        }

        return size;
    }

    private Real Borrowed(int i, Real size) => If(start[i].Is(0), size, 0);

    private Flag IsBrief(Real h) => h <= Math.Max(1e-9, 16 * Format.Epsilon) * sweep.Time.End;

    /// <summary>Terms that shrink with the state shrink their rounding with it, so only the others matter.</summary>
    private bool MayBeNoise(int i) =>
        States[i].Barriers.Count > 0 || RateTerms.MayCancel(RateTerms.Inflow(States[i].Rate, i));
}
