using ParamSweep.Compiler;
using ParamSweep.Kernels;
using ParamSweep.Kernels.Events;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Measured;

/// <summary>
/// Copies one row of a kernel's outputs into a <see cref="MeasuredRow"/>. One instance serves one thread.
/// </summary>
internal sealed class RowReader
{
    private readonly Sweep sweep;
    private readonly Trajectory trajectory;
    private readonly OutputColumns columns = new();
    private readonly KernelOutputs kernel;

    /// <summary>Where among the summaries each state's range stands.</summary>
    private readonly RangePlaces[] ranges = [];

    public RowReader(Sweep sweep, Trajectory trajectory)
    {
        this.sweep = sweep;
        this.trajectory = trajectory;
        kernel = new KernelOutputs(sweep, trajectory, columns);
        if (sweep.Summaries.Range)
        {
            List<string> names = [.. trajectory.Measurements.Select(measurement => measurement.Column)];
            ranges = [.. sweep.System.States.Select(state => FindRange(names, state.Name))];
        }

        Row = new MeasuredRow(kernel)
        {
            Inputs = new double[sweep.System.InputCount + (trajectory.FinalChanging?.Count ?? 0)],
            LastTriggerTime = new double[sweep.System.Events.Count],
            LastTriggerInterval = new double[sweep.System.Events.Count],
        };
    }

    public MeasuredRow Row { get; }

    /// <param name="batch">A column for each of the kernel's inputs, then for each of its outputs.</param>
    /// <param name="place">The row's place in those columns.</param>
    /// <param name="number">The row's index in the sweep.</param>
    public void Read(double[][] batch, int place, long number)
    {
        columns.MoveTo(batch, place);
        Row.Number = number;
        int given = sweep.System.InputCount;
        for (int i = 0; i < Row.Inputs.Length; i++)
        {
            Row.Inputs[i] = i < given ? batch[i][place] : Value(trajectory.FinalChanging![i - given]);
        }

        ReadEnding();
        ReadSummaries();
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
        kernel.WindowStart = leg.Start;
        kernel.WindowEnd = hasFinished ? Row.EndTime : leg.End;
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

    private void ReadEnding()
    {
        Row.EndTime = kernel.EndTime.Known;
        for (int i = 0; i < Row.Final.Length; i++)
        {
            Row.Final[i] = kernel.Final(i).Known;
            Row.FinalSlope[i] = kernel.FinalSlope(i).Known;
            Row.Largest[i] = kernel.Largest(i).Known;
            Row.KeptSign[i] = kernel.KeptSign(i).Known;
        }
    }

    private void ReadSummaries()
    {
        for (int i = 0; i < Row.Summaries.Length; i++)
        {
            Row.Summaries[i] = kernel.Summary(i).Known;
        }

        for (int i = 0; i < ranges.Length; i++)
        {
            Row.Min[i] = Row.Summaries[ranges[i].Min];
            Row.Max[i] = Row.Summaries[ranges[i].Max];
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

    private double Value(Variable output) => columns[output].Known;

    private readonly record struct RangePlaces(int Min, int Max, int Mean, int Amplitude);
}
