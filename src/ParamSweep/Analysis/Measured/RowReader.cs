using System.Runtime.CompilerServices;
using ParamSweep.Compiler;
using ParamSweep.Kernels;
using ParamSweep.Kernels.Events;
using ParamSweep.Kernels.Observers;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Measured;

/// <summary>
/// Copies one row of a kernel's outputs into a <see cref="MeasuredRow"/>. It is the only part of the analysis that
/// knows the kernel's objects. One instance serves one thread.
/// </summary>
internal sealed class RowReader
{
    private readonly Sweep sweep;
    private readonly Trajectory trajectory;
    private readonly CycleObserver? cycle;
    private readonly LateRangeObserver? lateRange;
    private readonly Variables summaries;

    /// <summary>Where among the summaries each state's range stands.</summary>
    private readonly RangePlaces[] ranges = [];
    private double[][] columns = [];
    private int position;

    public RowReader(Sweep sweep, Trajectory trajectory)
    {
        this.sweep = sweep;
        this.trajectory = trajectory;
        cycle = trajectory.Cycle;
        lateRange = trajectory.LateRange;
        summaries = new Variables(trajectory.Measurements.Select(measurement => measurement.Value));
        if (sweep.Summaries.Range)
        {
            List<string> names = [.. trajectory.Measurements.Select(measurement => measurement.Column)];
            ranges = [.. sweep.System.States.Select(state => FindRange(names, state.Name))];
        }

        int count = sweep.System.States.Count;
        Row = new MeasuredRow(count)
        {
            Inputs = new double[sweep.System.InputCount + (trajectory.FinalChanging?.Count ?? 0)],
            Noise = trajectory.Noise,
            Summaries = new double[summaries.Count],
            Recurrences = cycle is null ? null : new([.. cycle.Followed], new Returns(count), new Returns(count)),
            LastTriggerTime = new double[sweep.System.Events.Count],
            LastTriggerInterval = new double[sweep.System.Events.Count],
        };
        Row.LateRange.IsMeasured = lateRange is not null;
    }

    public MeasuredRow Row { get; }

    /// <param name="batch">A column for each of the kernel's inputs, then for each of its outputs.</param>
    /// <param name="place">The row's place in those columns.</param>
    /// <param name="number">The row's index in the sweep.</param>
    public void Read(double[][] batch, int place, long number)
    {
        columns = batch;
        position = place;
        Row.Number = number;
        ReadInputs();
        ReadEnding();
        ReadSummaries();
        if (lateRange is not null)
        {
            ReadQuarter(lateRange.ThirdQuarter, Row.LateRange.Third);
            ReadQuarter(lateRange.LastQuarter, Row.LateRange.Last);
        }

        if (cycle is not null)
        {
            ReadReturns(cycle.Whole, Row.Recurrences!.Whole);
            ReadReturns(cycle.Late, Row.Recurrences.Late);
        }

        if (trajectory.Tangent is { } tangent)
        {
            Row.Growth = Value(tangent.Growth);
            Row.LateExponent = Value(tangent.LateExponent);
        }

        if (trajectory.Extinction is { } extinction)
        {
            ReadExtinction(extinction);
        }

        if (trajectory.Events is { } events)
        {
            ReadEvents(events);
        }
    }

    /// <summary>Completes a row that was read at the end of a leg, where it had a window of its own.</summary>
    public void ReadWindow(Leg leg)
    {
        // A step that ends on the stop may miss it by a rounding, as a count of fixed steps does.
        double time = Value(trajectory.EndTime);
        bool hasFinished = Row.Outcome == Outcome.Finished;
        bool isAtStop = hasFinished && time >= leg.Stop * (1 - NumberFormat.Of(sweep.Solver.Precision).FinestError);
        Row.EndTime = isAtStop ? leg.Stop : time;
        Row.WindowStart = leg.Start;
        Row.WindowEnd = hasFinished ? Row.EndTime : leg.End;
        Row.HasLoss = Value(trajectory.Underflow.HasLoss!) > 0;

        // A window that is judged before the end holds whole seasons, and what went before it may have had other rules.
        Row.EarliestAverage = leg.IsResumed ? leg.Start : 0;
    }

    /// <summary>Replaces each state's range with the point that the row rests on.</summary>
    public void NarrowRangeTo(double[] point)
    {
        for (int i = 0; i < ranges.Length; i++)
        {
            Row.Summaries[ranges[i].Min] = point[i];
            Row.Summaries[ranges[i].Max] = point[i];
            Row.Summaries[ranges[i].Mean] = point[i];
            Row.Summaries[ranges[i].Amplitude] = 0;
        }
    }

    private static RangePlaces FindRange(List<string> names, string state) => new(
        names.IndexOf($"{state}_min"),
        names.IndexOf($"{state}_max"),
        names.IndexOf($"{state}_mean"),
        names.IndexOf($"{state}_amplitude"));

    private void ReadInputs()
    {
        int given = sweep.System.InputCount;
        for (int i = 0; i < Row.Inputs.Length; i++)
        {
            Row.Inputs[i] = i < given ? columns[i][position] : Value(trajectory.FinalChanging![i - given]);
        }
    }

    private void ReadEnding()
    {
        Row.Outcome = (Outcome)Value(trajectory.Termination.Reason);
        Row.Failure = (Failure)Value(trajectory.Termination.Failure);
        Row.PendingFailure = (Failure)Value(trajectory.Underflow.Pending);
        Row.WindowStart = sweep.Time.Transient;
        Row.WindowEnd = sweep.Time.End;
        Row.EndTime = Row.Outcome == Outcome.Finished ? Row.WindowEnd : Value(trajectory.EndTime);
        Row.StepError = Value(trajectory.StepError);
        Copy(trajectory.Final, Row.Final);
        Copy(trajectory.FinalSlope, Row.FinalSlope);
        Copy(trajectory.Largest, Row.Largest);
        for (int i = 0; i < Row.KeptSign.Length; i++)
        {
            // A state that is proved to keep its sign is not watched.
            Row.KeptSign[i] = trajectory.Signs.Crossed[i] is not { } crossed || Value(crossed) == 0;
        }
    }

    private void ReadSummaries()
    {
        Copy(summaries, Row.Summaries);
        for (int i = 0; i < ranges.Length; i++)
        {
            Row.Min[i] = Row.Summaries[ranges[i].Min];
            Row.Max[i] = Row.Summaries[ranges[i].Max];
            Row.Mean[i] = Row.Summaries[ranges[i].Mean];
        }
    }

    private void ReadQuarter(LateRangeObserver.Stretch stretch, LateRange.Quarter quarter)
    {
        Copy(stretch.Low, quarter.Low);
        Copy(stretch.High, quarter.High);
        quarter.HasTurns = quarter.Low[0] <= quarter.High[0];
    }

    private void ReadReturns(ReturnSearch search, Returns returns)
    {
        returns.Count = Value(search.Returns);
        returns.AnchorTime = Value(search.Anchor.Time);
        returns.LastTime = Value(search.ReturnTime);
        returns.IntervalRange = Value(search.LongestInterval) - Value(search.ShortestInterval);
        returns.IntervalBefore = Value(search.IntervalBefore);
        returns.Peaks = Value(search.Peaks);
        returns.PeaksPerReturn = Value(search.Candidate);
        returns.FirstStatePeaks = Value(search.ReturnPeaks);
        returns.EndsOnTop = Value(search.PendingDistance) >= 0;
        returns.RestsAtPeaks = returns.PeaksPerReturn == 1 && Value(search.Anchor.FastestFlow) < Anchor.SlowestFlow;
        returns.Drift = Value(search.Drift);
        returns.Miss = Value(search.Miss);
        returns.FarthestEarly = Value(search.FarthestEarly);
        returns.FarthestLate = Value(search.FarthestLate);
        returns.NearestLate = Value(search.NearestLate);
        Copy(search.TopTime, returns.TopTime);
        if (search.Anchor.GivesRange)
        {
            Copy(search.Anchor.Low, returns.Low);
            Copy(search.Anchor.High, returns.High);
        }
    }

    private void ReadExtinction(ExtinctionTimes extinction)
    {
        for (int i = 0; i < Row.FallTime.Length; i++)
        {
            Row.FallTime[i] = Value(extinction.Times[i]);
            Row.IsAwaited[i] = extinction.Awaited.TryGetValue(i, out Variable? awaited) && Value(awaited) > 0;
        }
    }

    private void ReadEvents(EventScheduler events)
    {
        Row.LastChange = Value(events.LastChange);
        for (int i = 0; i < events.Triggers.Count; i++)
        {
            if (events.Triggers[i] is { } trigger)
            {
                Row.LastTriggerTime[i] = Value(trigger.LastTime);
                Row.LastTriggerInterval[i] = Value(trigger.LastInterval);
            }
        }
    }

    private void Copy(Variables outputs, double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Value(outputs[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Value(Variable output) => columns[output.Slot.Index][position];

    private readonly record struct RangePlaces(int Min, int Max, int Mean, int Amplitude);
}
