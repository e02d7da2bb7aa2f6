using ParamSweep.Expressions;
using ParamSweep.Kernels.Driver;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>Which verdicts a row's events leave open to it.</summary>
internal sealed class Disturbance(Sweep sweep, Trajectory trajectory, Readings row)
{
    /// <summary>A period this near a multiple of an event's interval, relatively, is that multiple.</summary>
    private const double Commensurate = 1e-4;

    private readonly ModelEvent[] recurring = [.. sweep.System.Events.Where(rule => rule.Timing != Timing.At)];
    private readonly Evaluator paces =
        new([.. sweep.System.Events.Where(rule => rule.Timing != Timing.At).Select(rule => rule.Pace!)]);
    private readonly bool anyListed = sweep.System.Events.Any(rule => rule.Timing == Timing.At);
    private readonly double lastListed = sweep.System.Events.Where(rule => rule.Timing == Timing.At)
        .Select(rule => rule.Pace is null && rule.Duration is null
            ? rule.Times.LastOrDefault(time => time <= sweep.Time.End) : sweep.Time.End)
        .DefaultIfEmpty(-1).Max();

    private readonly double[] pace = new double[sweep.System.Events.Count];

    /// <summary>Whether chance keeps striking the row, so that no verdict on its course would be true.</summary>
    public bool IsRandom { get; private set; }

    /// <summary>Whether events keep coming, so that the equations' own fixed points say nothing of the row.</summary>
    public bool Recurs { get; private set; }

    /// <summary>From this time on, the row's rules no longer change: its listed events are over.</summary>
    public double CalmFrom => anyListed ? Math.Min(lastListed, row[trajectory.Events!.LastChange]) : -1;

    /// <summary>Whether a row that is now at rest stays so. Between two harvests, one may only seem to be.</summary>
    public bool AllowsRest =>
        !Recurs || (!IsRandom && row[trajectory.Events!.LastChange] < sweep.Time.End - 2 * pace.Max());

    /// <summary>Reads the current row.</summary>
    public void Read()
    {
        if (recurring.Length > 0)
        {
            paces.Evaluate(0, [], row.Inputs, pace);
            (Recurs, IsRandom) = (false, false);
            for (int i = 0; i < recurring.Length; i++)
            {
                (Recurs, IsRandom) = (Recurs || pace[i] > 0, IsRandom || (pace[i] > 0 && recurring[i].IsRandom));
                pace[i] = recurring[i].Timing == Timing.Every ? pace[i] : 0;
            }
        }
    }

    /// <summary>Whether the events, too, repeat with a period that has held since a time.</summary>
    public bool Repeats(double period, double since)
    {
        bool repeats = !IsRandom && since >= CalmFrom;
        foreach (double interval in pace)
        {
            repeats &= interval == 0
                || Math.Abs(period - Math.Round(period / interval) * interval) <= Commensurate * period;
        }

        return repeats;
    }
}
