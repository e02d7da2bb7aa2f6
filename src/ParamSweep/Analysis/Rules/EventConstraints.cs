using ParamSweep.Analysis.Measured;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Rules;

/// <summary>Which verdicts a row's events and measured series leave open to it.</summary>
internal sealed class EventConstraints(Sweep sweep, MeasuredRow row)
{
    /// <summary>A period this near a multiple of an event's interval, relatively, is that multiple.</summary>
    private const double Commensurate = 1e-4;

    /// <summary>An event with a condition has stopped coming once it has missed this many of its intervals.</summary>
    private const double MissedIntervals = 2;

    /// <summary>A window of this many intervals has two events in each quarter.</summary>
    private const double FewestIntervals = 8;

    private readonly bool setsOnlyStates =
        sweep.System.Events.All(rule => rule.Timing == Timing.At || rule.Parameters.Count == 0);

    private readonly HashSet<int> setAgain =
        [.. sweep.System.Events.Where(rule => rule.Timing != Timing.At).SelectMany(rule => rule.States.Keys)];

    private readonly ModelEvent[] recurring = [.. sweep.System.Events.Where(IsPaced)];
    private readonly Evaluator paces = new([.. sweep.System.Events.Where(IsPaced).Select(rule => rule.Pace!)]);
    private readonly bool anyListed = sweep.System.Events.Any(rule => rule.Timing == Timing.At);
    private readonly double lastListed = sweep.System.Events.Where(rule => rule.Timing == Timing.At)
        .Select(rule => LatestTime(rule, sweep.Time.End))
        .DefaultIfEmpty(-1).Max();

    private readonly double[] pace = new double[sweep.System.Events.Count];

    private bool pacedRecurs;

    /// <summary>
    /// Whether a condition that reads the time keeps turning true, as it would for a row at rest too.
    /// </summary>
    private bool timedConditionRecurs;

    /// <summary>When the last event happened whose condition has stopped turning true.</summary>
    private double lastTriggered = -1;

    /// <summary>The longest of the last intervals between events whose conditions keep turning true.</summary>
    private double longestInterval;

    public SeriesConstraints Series { get; } = new(sweep, row);

    /// <summary>Whether chance keeps striking the row, so that no verdict on its course would be true.</summary>
    public bool IsRandom { get; private set; }

    /// <summary>Whether events keep coming, so that the equations' own fixed points say nothing of the row.</summary>
    public bool Recurs { get; private set; }

    /// <summary>From this time on, the row's rules no longer change: its passing events are over.</summary>
    public double CalmFrom =>
        Math.Max(lastTriggered, anyListed ? Math.Min(lastListed, row.LastChange) : -1);

    /// <summary>Whether a row that is now at rest stays so. Between two harvests, one may only seem to be.</summary>
    public bool AllowsRest => !Series.DrivesEvents && !timedConditionRecurs && (!pacedRecurs || PacedEventsAreIdle);

    /// <summary>
    /// Whether events change only states, and so regularly that the window's last two quarters can be compared.
    /// </summary>
    public bool AllowsDyingOut => setsOnlyStates && pacedRecurs && !timedConditionRecurs && !IsRandom
        && !Series.DrivesEvents && row.WindowLength >= FewestIntervals * pace.Max();

    /// <summary>Whether the events that come at fixed intervals have changed nothing of late.</summary>
    private bool PacedEventsAreIdle => !IsRandom && row.LastChange < row.WindowEnd - MissedIntervals * pace.Max();

    /// <summary>Whether an event that can come again and again sets a state.</summary>
    public bool KeepsSetting(int state) => setAgain.Contains(state);

    /// <summary>Reads the current row.</summary>
    public void Read()
    {
        Series.Read();
        if (pace.Length == 0)
        {
            return;
        }

        pacedRecurs = false;
        IsRandom = false;
        paces.Evaluate(0, [], row.Inputs, pace);
        for (int i = 0; i < recurring.Length; i++)
        {
            pacedRecurs |= pace[i] > 0;
            IsRandom |= pace[i] > 0 && recurring[i].IsRandom;
            pace[i] = recurring[i].Timing == Timing.Every ? pace[i] : 0;
        }

        Recurs = pacedRecurs;
        ReadTriggers();
    }

    /// <summary>Whether the events, too, repeat with a period that has held since a time.</summary>
    public bool Repeats(double period, double since)
    {
        bool repeats = !IsRandom && since >= CalmFrom && period >= (1 - Commensurate) * longestInterval;
        foreach (double interval in pace)
        {
            repeats &= interval == 0
                || Math.Abs(period - Math.Round(period / interval) * interval) <= Commensurate * period;
        }

        return repeats && Series.Repeats(period);
    }

    private static bool IsPaced(ModelEvent rule) => rule.Timing is Timing.Every or Timing.Rate;

    /// <summary>The latest that a listed event can act: the end, if a formula gives its time or duration.</summary>
    private static double LatestTime(ModelEvent rule, double end) =>
        rule.Pace is null && rule.Duration is null ? rule.Times.LastOrDefault(time => time <= end) : end;

    private void ReadTriggers()
    {
        timedConditionRecurs = false;
        lastTriggered = -1;
        longestInterval = 0;
        for (int i = 0; i < sweep.System.Events.Count; i++)
        {
            ModelEvent rule = sweep.System.Events[i];
            if (rule.Condition is null)
            {
                continue;
            }

            double last = row.LastTriggerTime[i];
            double interval = row.LastTriggerInterval[i];
            if (double.IsFinite(interval) && row.WindowEnd - last < MissedIntervals * interval)
            {
                Recurs = true;
                longestInterval = Math.Max(longestInterval, interval);
                IsRandom |= rule.IsRandom;
                timedConditionRecurs |= rule.IsRandom || rule.Condition.Dependence.HasFlag(Dependence.Time);
            }
            else
            {
                lastTriggered = Math.Max(lastTriggered, last);
            }
        }
    }
}
