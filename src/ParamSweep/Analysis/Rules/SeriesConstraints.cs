using ParamSweep.Analysis.Measured;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// Which verdicts a row's measured series leave open to it. Between two readings a row may come to rest, or go round a
/// cycle, and that says nothing of what the next reading will do to it.
/// </summary>
internal sealed class SeriesConstraints(Sweep sweep, MeasuredRow row)
{
    /// <summary>A period this near a multiple of a series' own, relatively, is that multiple.</summary>
    private const double Commensurate = 1e-4;

    private readonly Influence[] influences =
        [.. sweep.System.Series.Where(series => series.Least < series.Greatest).Select(series => Of(series, sweep))];

    /// <summary>The periods of the series that act on the row. One that does not repeat has an infinite one.</summary>
    public List<double> Periods { get; } = [];

    /// <summary>The times of those series' lowest and highest late readings. A point of rest must bear them.</summary>
    public List<double> ExtremeTimes { get; } = [];

    /// <summary>Whether a series that does not repeat acts on the row.</summary>
    public bool FollowsRecord => Periods.Contains(double.PositiveInfinity);

    /// <summary>Whether a series that is still changing acts through an event, where no rate can show it.</summary>
    public bool DrivesEvents { get; private set; }

    /// <summary>Reads the current row.</summary>
    public void Read()
    {
        Periods.Clear();
        ExtremeTimes.Clear();
        DrivesEvents = false;
        foreach (Influence influence in influences)
        {
            bool actsOnEvents = influence.OnEvents.Acts(row.Inputs);
            if (actsOnEvents || influence.OnRates.Acts(row.Inputs))
            {
                Periods.Add(influence.Period);
                ExtremeTimes.AddRange(influence.ExtremeTimes);
                DrivesEvents |= actsOnEvents && influence.ExtremeTimes.Length > 1;
            }
        }
    }

    /// <summary>Whether every series that acts on the row repeats with a period.</summary>
    public bool Repeats(double period)
    {
        bool repeats = !FollowsRecord;
        foreach (double own in Periods)
        {
            repeats &= Math.Abs(Math.IEEERemainder(period, own)) <= Commensurate * period;
        }

        return repeats;
    }

    private static Influence Of(MeasuredSeries series, Sweep sweep)
    {
        bool[] leftOut = Accumulators.LeftOut(sweep.System);
        IEnumerable<Expr> rates = sweep.System.States.Where((_, i) => !leftOut[i]).Select(state => state.Rate);
        IEnumerable<Expr> ofEvents = sweep.System.Events.SelectMany(
            rule => rule.States.Values.Concat(rule.Parameters.Values).Append(rule.Condition ?? 0));
        return new Influence(
            series.Period ?? double.PositiveInfinity,
            TimeDependence.Through(series, rates),
            TimeDependence.Through(series, ofEvents),
            LateExtremes(series, sweep.Time.End));
    }

    /// <summary>
    /// When a series is lowest and highest in a whole period, or else in the run's second half. A series that is level
    /// there has one such time.
    /// </summary>
    private static double[] LateExtremes(MeasuredSeries series, double end)
    {
        double[] times = series.Period is { } period
            ? [.. series.Times.Select(time => time + period)]
            : [end / 2, .. series.Times.Where(time => time > end / 2 && time < end), end];
        double lowest = times.MinBy(time => series.At(time, 0));
        double highest = times.MaxBy(time => series.At(time, 0));
        return lowest == highest ? [lowest] : [lowest, highest];
    }

    private sealed record Influence(
        double Period, TimeDependence OnRates, TimeDependence OnEvents, double[] ExtremeTimes);
}
