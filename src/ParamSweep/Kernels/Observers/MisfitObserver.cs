using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Control;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>
/// The sum of squared residuals. The row stops at each time of observation, so nothing is interpolated.
/// </summary>
internal sealed class MisfitObserver : Observer
{
    private readonly bool log;
    private readonly int timeCount;
    private readonly Func<Integer, Real> times;
    private readonly List<(Expr Formula, Func<Integer, Real> Count, Func<Integer, Real> Mean)> observed = [];
    private readonly Func<Reals> changing;
    private readonly Counter seen = new(0);
    private readonly Variable sum;

    /// <summary>The time of the next observation.</summary>
    private readonly Variable next;

    /// <param name="quantities">The formula of each state and output.</param>
    /// <param name="changing">Gives the values that formulas read after the inputs.</param>
    public MisfitObserver(Observations data, IReadOnlyList<Expr> quantities, Func<Reals> changing)
    {
        this.changing = changing;
        double[] all = [.. data.Series.SelectMany(series => series.Times).Distinct().Order()];
        (log, timeCount, times) = (data.IsLog, all.Length, Tracer.Current.Table([.. all, double.PositiveInfinity]));

        // Several values at one time count as their mean, so many times over, and their scatter about it.
        double scatter = 0;
        foreach (Series series in data.Series)
        {
            ILookup<double, double> at = series.Times.Zip(series.Values)
                .ToLookup(pair => pair.First, pair => log ? Math.Log(pair.Second) : pair.Second);
            double[] means = [.. all.Select(time => at[time].DefaultIfEmpty().Average()), 0];
            scatter += all.Select((time, k) => at[time].Sum(value => Math.Pow(value - means[k], 2))).Sum();
            observed.Add((
                quantities[series.Quantity],
                Tracer.Current.Table([.. all.Select(time => at[time].Count()), 0]),
                Tracer.Current.Table(means)));
        }

        sum = new Variable(scatter);
        next = new Variable(all[0]);
    }

    public override IEnumerable<Real> NextStops => [next];

    public override void AtStop(StopTimes stopTimes, Point point) =>
        Flag.When(stopTimes.IsDue(next), () => Observe(point.State));

    public override void Finish(Point point, Real time) =>
        Report("misfit", If(seen.Value.Is(timeCount), sum, double.NaN));

    private void Observe(Reals state)
    {
        foreach ((Expr formula, Func<Integer, Real> count, Func<Integer, Real> mean) in observed)
        {
            Real value = Equations.Evaluate([formula], next, state, changing())[0];
            Real residual = (log ? Exponential.Log(value) : value) - mean(seen.Value);
            sum.Value += If(count(seen.Value) > 0, count(seen.Value) * residual * residual, 0);
        }

        seen.Value += 1;
        next.Value = times(seen.Value);
    }
}
