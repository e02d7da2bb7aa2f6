using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Models.Switches;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events.Switches;

/// <summary>What the switches make of a trial step.</summary>
/// <param name="Stands">Whether the step passes no switch, so that it may be taken.</param>
/// <param name="Reaches">
/// Whether the row is now at a switch: at the end of a step that stands, or else at its start.
/// </param>
/// <param name="Retry">The longest that the next trial may be.</param>
internal sealed record Location(Flag Stands, Flag Reaches, Real Retry)
{
    public static Location NoSwitch => new(Stands: true, Reaches: false, Retry: double.PositiveInfinity);
}

/// <summary>
/// Finds the first switch in a trial step. A step that passes one is tried again, cut to end on it, so that the state
/// there has the method's own accuracy.
/// </summary>
internal sealed class SwitchLocator
{
    /// <summary>A switch is placed to within this share of the tolerance, as a share of a step.</summary>
    private const double ShareOfTolerance = 0.01;

    private readonly Margin[] margins;
    private readonly Expr[] slopes;
    private readonly Expr[] terms;
    private readonly Func<Reals> changing;
    private readonly double tolerance;

    /// <param name="changing">Gives the values that formulas read after the inputs.</param>
    public SwitchLocator(SwitchedSystem system, Func<Reals> changing, double tolerance)
    {
        this.changing = changing;
        this.tolerance = tolerance;
        int count = system.Rates.Count;
        margins = [.. Margin.Of(system)];
        Expr[] values = [.. margins.Select(margin => margin.Value)];
        slopes = Derivative.Along(values, [.. Enumerable.Range(count, count).Select(Expr.State)]);
        terms = Rounding.SizeOfTerms(values);
        Reached = new Variables(Reals.Of(system.Surfaces.Count, _ => 0));
    }

    /// <summary>1 if events are still due at the present time, so that the row may not step yet.</summary>
    public Variable Pending { get; } = new(0);

    /// <summary>For each surface that the row is now at, the direction in which it is crossing; else 0.</summary>
    public Variables Reached { get; }

    /// <summary>Each margin along a trial step.</summary>
    /// <param name="usualLength">The length that a step would have if nothing cut it short.</param>
    public MarginCurve[] Trace(DenseStep trial, Real usualLength)
    {
        Real end = trial.Start + trial.Length;
        Point first = MarginsAt(trial.Start, trial.From);
        Point last = MarginsAt(end, trial.To);
        Reals sizes = Equations.Evaluate(terms, end, trial.To.State, changing());
        var curves = new MarginCurve[margins.Length];
        for (int m = 0; m < margins.Length; m++)
        {
            // A slope is undefined at a point such as the root of 0, and the secant stands in for it.
            Real secant = (last.State[m] - first.State[m]) / trial.Length;
            var curve = new DenseStep(
                trial.Start, trial.Length, Single(first, m, secant), Single(last, m, secant), trial.InWindow);
            curves[m] = new MarginCurve(curve, If(sizes[m].IsFinite, sizes[m], 0), Instant(m, usualLength, end));
        }

        return curves;
    }

    /// <param name="isAccurate">Whether error control has passed the trial. Otherwise it shows nothing.</param>
    public Location Locate(Real length, MarginCurve[] curves, Flag isAccurate)
    {
        var retry = new Variable(double.PositiveInfinity);
        var atStart = new Variable(Pending);
        var atEnd = new Variable(0);
        Flag mayCross = Flag.Any(curves.Select(curve => curve.RunsOut | curve.MayDip));
        Flag.When(isAccurate & Pending.Value.Is(0) & mayCross, () =>
        {
            Crossing first = FirstCrossing(curves, length);
            Reals early = Directions(m => curves[m].RunsOutAtStart | (first.IsAtStart & first.Margin.Is(m)));
            Reals late = Directions(m => curves[m].RunsOutAtEnd | (first.IsAtEnd & first.Margin.Is(m)));
            Real limit = curves.Select(curve => curve.TimeToTrough()).Aggregate(first.Retry, Min);

            Flag isEarly = early.MaxNorm() > 0;
            Flag isLate = !isEarly & !(limit < length) & (late.MaxNorm() > 0);
            atStart.Value = If(isEarly, 1, 0);
            atEnd.Value = If(isLate, 1, 0);
            retry.Value = If(isEarly, double.PositiveInfinity, limit);
            Reached.Value = Reals.If(isEarly, early, atEnd.Value * late);
        });
        Flag stands = atStart.Value.Is(0) & !(retry.Value < length);
        return new Location(stands, atStart.Value + atEnd > 0, retry);
    }

    /// <summary>
    /// Searches only the margin that seems to run out first. If another comes before it, the next trial shows that.
    /// </summary>
    private static Crossing FirstCrossing(MarginCurve[] curves, Real length)
    {
        MarginCurve chosen = curves[0];
        Real position = -1;
        Real soonest = double.PositiveInfinity;
        foreach ((int m, MarginCurve curve) in curves.Index())
        {
            Flag isSooner = curve.RunsOutWithin & (curve.SecantCrossing < soonest);
            chosen = MarginCurve.Choose(isSooner, curve, chosen);
            position = If(isSooner, m, position);
            soonest = If(isSooner, curve.SecantCrossing, soonest);
        }

        Real time = chosen.TimeToCrossing();
        Flag isAtEnd = length - time <= chosen.Instant;
        Flag isAtStart = !isAtEnd & (time <= chosen.Instant);

        // Aimed a little short, the next trial ends on the near side, where a population is still positive.
        Flag isBetween = (position >= 0) & !isAtEnd & !isAtStart;
        Real retry = If(isBetween, time - chosen.Instant / 2, double.PositiveInfinity);
        return new Crossing(position, isAtStart, isAtEnd, retry);
    }

    /// <summary>For each surface, the direction of its margin that has run out; 0 if neither has.</summary>
    private Reals Directions(Func<int, Flag> hasRunOut)
    {
        Real[] directions = [.. Reals.Of(Reached.Count, _ => 0)];
        foreach ((int m, Margin margin) in margins.Index())
        {
            directions[margin.Surface] = If(hasRunOut(m), margin.Direction, directions[margin.Surface]);
        }

        return new Reals(directions);
    }

    private static Point Single(Point all, int m, Real secant) =>
        new(new Reals([all.State[m]]), new Reals([If(all.Slope[m].IsFinite, all.Slope[m], secant)]));

    private Point MarginsAt(Real time, Point point)
    {
        Reals both = new([.. point.State, .. point.Slope]);
        return new Point(
            Equations.Evaluate([.. margins.Select(margin => margin.Value)], time, both, changing()),
            Equations.Evaluate(slopes, time, both, changing()));
    }

    /// <summary>
    /// Two times this close are one. A margin that reads the time can be no finer than its last digit.
    /// </summary>
    private Real Instant(int m, Real usualLength, Real time)
    {
        double epsilon = NumberFormat.Current.Epsilon;
        Real instant = Math.Max(ShareOfTolerance * tolerance, 4 * epsilon) * usualLength;
        return margins[m].Value.Dependence.HasFlag(Dependence.Time) ? Max(instant, 2 * epsilon * Abs(time)) : instant;
    }

    /// <param name="Margin">The position of the margin that was searched; -1 if none runs out within the step.</param>
    private sealed record Crossing(Real Margin, Flag IsAtStart, Flag IsAtEnd, Real Retry);
}
