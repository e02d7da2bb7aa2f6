using ParamSweep.Analysis.Equilibria;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Settling;

/// <summary>What a row's inputs show of its course, before it has taken a step.</summary>
/// <param name="TimeScale">The shortest time in which the row can change markedly at its start.</param>
/// <param name="QuietFrom">
/// No verdict is certain before this time, since an event, a change of forcing or an observation is still to come.
/// </param>
/// <param name="LongestSeason">The longest period of any forcing or repeating event after that; 0 if none.</param>
internal readonly record struct Outlook(double TimeScale, double QuietFrom, double LongestSeason);

/// <summary>Works out each row's <see cref="Outlook"/>. One instance serves one thread.</summary>
internal sealed class Forecaster(Sweep sweep)
{
    /// <summary>A time scale is at least this share of the end, which bounds the count of windows.</summary>
    private const double LeastTimeScale = 1e-15;

    /// <summary>A row whose start shows no time scale is given this share of the end.</summary>
    private const double UnknownTimeScale = 1e-9;

    private readonly OdeSystem system = sweep.System;
    private readonly double end = sweep.Time.End;
    private readonly ForcingOutlook forcing = new(sweep.System, sweep.Time.End);
    private readonly Linearisation model = new(sweep.System);
    private readonly Evaluator firstParameters = new(sweep.System.Changing);
    private readonly Evaluator starts = new([.. sweep.System.States.Select(state => state.Start)]);
    private readonly Evaluator paces = new([.. sweep.System.Events.Select(rule => rule.Pace ?? 0)]);
    private readonly Evaluator durations = new([.. sweep.System.Events.Select(rule => rule.Duration ?? 0)]);
    private readonly double lastObservation = sweep.Data?.End ?? 0;
    private readonly double[] inputs = new double[sweep.System.InputCount + sweep.System.Changing.Count];
    private readonly double[] start = new double[sweep.System.States.Count];
    private readonly double[] pace = new double[sweep.System.Events.Count];
    private readonly double[] duration = new double[sweep.System.Events.Count];

    public Outlook Read(ReadOnlySpan<double> given)
    {
        given.CopyTo(inputs);
        firstParameters.Evaluate(0, [], given, inputs.AsSpan(given.Length));
        paces.Evaluate(0, [], inputs, pace);
        durations.Evaluate(0, [], inputs, duration);
        forcing.Read(given);

        double quietFrom = Math.Max(forcing.QuietFrom, lastObservation);
        double longestSeason = forcing.LongestSeason;
        for (int i = 0; i < pace.Length; i++)
        {
            quietFrom = Math.Max(quietFrom, LastSurprise(i));
            if (system.Events[i].Timing == Timing.Every && pace[i] <= end)
            {
                longestSeason = Math.Max(longestSeason, pace[i]);
            }
        }

        return new Outlook(TimeScale(), Math.Min(quietFrom, end), longestSeason);
    }

    /// <summary>The last time at which an event can do something that it has not done regularly before.</summary>
    private double LastSurprise(int i)
    {
        ModelEvent rule = system.Events[i];
        if (rule.Timing != Timing.At)
        {
            bool strikesAtRandom = rule.IsRandom && pace[i] > 0;
            return strikesAtRandom ? end : 0;
        }

        double last = 0;
        foreach (double time in rule.Pace is null ? rule.Times : [pace[i]])
        {
            last = time <= end ? time + duration[i] : last;
        }

        return last;
    }

    private double TimeScale()
    {
        double rate = Math.Max(QuickestResponse(), Math.Tau * forcing.GreatestFrequency);
        if (rate == 0)
        {
            return UnknownTimeScale * end;
        }

        // A power of two is the same in either precision, and whatever the last digits of the host's functions.
        double scale = Math.Clamp(1 / rate, LeastTimeScale * end, end);
        return Math.ScaleB(1, Math.ILogB(scale));
    }

    /// <summary>
    /// The greatest rate at which a state acts on itself, alone or by way of one other, at the start.
    /// </summary>
    private double QuickestResponse()
    {
        starts.Evaluate(0, [], inputs, start);
        model.Evaluate(0, start, inputs);
        double quickest = 0;
        for (int i = 0; i < start.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rate = Math.Sqrt(Math.Abs(model.Slope(i, j) * model.Slope(j, i)));
                quickest = double.IsFinite(rate) ? Math.Max(quickest, rate) : quickest;
            }
        }

        return quickest;
    }
}
