using ParamSweep.Analysis;
using ParamSweep.Analysis.Measured;
using ParamSweep.Analysis.Settling;
using ParamSweep.Devices;
using ParamSweep.Kernels;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>
/// Runs rows until they have settled. In each round the kernel takes every row through one window, and the rules judge
/// it. Rows that are decided leave, and the others go round again together, so the lanes stay full. One instance serves
/// one thread.
/// </summary>
internal sealed class SettlingLoop
{
    /// <summary>A steady row's point stands for its range if the row ended this near it, relatively.</summary>
    private const double OnPoint = 1e-4;

    private readonly Sweep sweep;
    private readonly IIntegrator integrator;
    private readonly RowReader reader;
    private readonly RowClassifier classifier;
    private readonly MeasuredRow measured;
    private readonly RowVerdict verdict;
    private readonly Forecaster forecaster;
    private readonly CertaintyRule certainty;
    private readonly WindowPlanner planner;
    private readonly (int Output, int Input)[] carried;
    private readonly List<SettlingRow> running = [];
    private readonly double[] inputs;
    private readonly double[] point;

    public SettlingLoop(Sweep sweep, Kernel kernel, IIntegrator integrator)
    {
        this.sweep = sweep;
        this.integrator = integrator;
        reader = new RowReader(sweep, kernel.Trajectory);
        measured = reader.Row;
        classifier = new RowClassifier(sweep, measured, kernel.Trajectory.Switching?.System);
        verdict = classifier.Verdict;
        forecaster = new Forecaster(sweep);
        certainty = new CertaintyRule(sweep, measured, verdict);
        planner = new WindowPlanner(sweep, measured, verdict);
        carried = [.. kernel.Carried];
        inputs = new double[sweep.System.InputCount];
        point = new double[sweep.System.States.Count];
    }

    /// <summary>What becomes of a row after a leg.</summary>
    private enum Sequel
    {
        Leave,

        /// <summary>Its next leg goes on from where this one ended.</summary>
        GoOn,

        /// <summary>Its next leg starts where this one did, or from the very start.</summary>
        GoBack,
    }

    /// <param name="columns">
    /// A column for each of the kernel's inputs and outputs, with the sweep's own filled in.
    /// </param>
    /// <param name="rows">The rows' indices in the sweep. These and the columns are overwritten.</param>
    /// <param name="leave">Is given each row as it ends, and the classifier that then holds its result.</param>
    public void Run(
        double[][] columns, Span<long> rows, Action<SettlingRow, RowClassifier> leave, CancellationToken token)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            Admit(columns, k);
        }

        while (rows.Length > 0)
        {
            integrator.Run(columns, rows, token);
            int kept = 0;
            for (int k = 0; k < rows.Length; k++)
            {
                SettlingRow row = running[k];
                reader.Read(columns, k, rows[k]);
                reader.ReadWindow(row.Leg);
                Sequel sequel = Review(row);
                if (sequel == Sequel.Leave)
                {
                    leave(row, classifier);
                    continue;
                }

                PassOn(columns, k, kept, sequel);
                WriteLeg(columns, kept, row.Leg);
                rows[kept] = rows[k];
                running[k] = running[kept];
                running[kept++] = row;
            }

            rows = rows[..kept];
        }
    }

    private static Sequel GoOn(SettlingRow row, LegPurpose purpose, Leg leg)
    {
        row.Purpose = purpose;
        row.Leg = leg;
        return Sequel.GoOn;
    }

    private static Sequel GoBack(SettlingRow row, LegPurpose purpose, Leg leg)
    {
        row.Purpose = purpose;
        row.Leg = leg;
        return Sequel.GoBack;
    }

    private void Admit(double[][] columns, int place)
    {
        if (place == running.Count)
        {
            running.Add(new SettlingRow(point.Length));
        }

        for (int i = 0; i < inputs.Length; i++)
        {
            inputs[i] = columns[i][place];
        }

        SettlingRow row = running[place];
        row.Place = place;
        row.Outlook = forecaster.Read(inputs);
        row.Leg = planner.First(row.Outlook);
        row.Purpose = LegPurpose.Search;
        row.History.Clear();
        WriteLeg(columns, place, row.Leg);
    }

    private Sequel Review(SettlingRow row)
    {
        if (measured.Outcome != Outcome.Finished)
        {
            return ReviewEarlyEnd(row);
        }

        switch (row.Purpose)
        {
            case LegPurpose.Search:
                return ReviewWindow(row);
            case LegPurpose.Retrace when HasRoomToClose(row):
                return GoOn(row, LegPurpose.Measure, planner.Closing(row.Outlook, row.History.Verdict.Period));
            case LegPurpose.Retrace:
                // The step went too far to leave a whole period, so the window's own summaries must do.
                return RunOut(row);
            case LegPurpose.Measure:
                row.Summaries = [.. measured.Summaries];
                return RunOut(row);
            default:
                return Conclude(row);
        }
    }

    /// <summary>
    /// A row that has died out or diverged has no attractor, so its range is that of its whole course.
    /// </summary>
    private Sequel ReviewEarlyEnd(SettlingRow row)
    {
        bool hasSummaries = measured.Outcome != Outcome.Failed && measured.Summaries.Length > 0;
        if (hasSummaries && row.Leg.IsResumed)
        {
            return GoBack(row, LegPurpose.Search, planner.Whole(row.Outlook));
        }

        classifier.Classify();
        classifier.Diagnose();
        return Sequel.Leave;
    }

    private Sequel ReviewWindow(SettlingRow row)
    {
        classifier.Classify();
        bool isAtEnd = measured.EndTime >= sweep.Time.End;
        bool isDecided = isAtEnd || certainty.Holds(row.Outlook, row.History);
        row.History.Remember(measured, verdict);
        if (!isDecided)
        {
            return GoOn(row, LegPurpose.Search, planner.Next(row.Outlook));
        }

        bool canClose = verdict.Regime is Regime.Steady or Regime.Periodic && measured.Summaries.Length > 0;
        if (canClose && !isAtEnd && HasRoomToClose(row))
        {
            return GoOn(row, LegPurpose.Close, planner.Closing(row.Outlook, verdict.Period));
        }

        if (canClose && verdict.Regime == Regime.Periodic)
        {
            row.Summaries = [.. measured.Summaries];
            return GoBack(row, LegPurpose.Retrace, planner.Retraced(row.Leg, verdict.Period));
        }

        if (row.Leg.IsResumed && planner.HadTooFewPeaks)
        {
            return GoBack(row, LegPurpose.Search, planner.Whole(row.Outlook));
        }

        classifier.Diagnose();
        NarrowRangeIfSteady();
        return Sequel.Leave;
    }

    private bool HasRoomToClose(SettlingRow row) =>
        planner.Closing(row.Outlook, row.History.Verdict.Period).End < sweep.Time.End;

    /// <summary>
    /// The row goes back to before its last leg, so that a stop in that leg leaves no mark on its path.
    /// </summary>
    private Sequel RunOut(SettlingRow row) =>
        GoBack(row, LegPurpose.RunOut, row.Leg with { End = sweep.Time.End, Stop = sweep.Time.End });

    /// <summary>Joins the verdict of an earlier window to the summaries of the closing one.</summary>
    private Sequel Conclude(SettlingRow row)
    {
        classifier.DescribeEnding();
        verdict.CopyAttractor(row.History.Verdict);
        if (row.Purpose == LegPurpose.RunOut)
        {
            row.Summaries!.CopyTo(measured.Summaries, 0);
            row.Summaries = null;
        }

        NarrowRangeIfSteady();
        return Sequel.Leave;
    }

    private void NarrowRangeIfSteady()
    {
        if (verdict.Regime != Regime.Steady)
        {
            return;
        }

        for (int i = 0; i < point.Length; i++)
        {
            // The point is unknown for a running total, and where the Jacobian is undefined.
            double gap = Math.Abs(verdict.Equilibrium[i] - measured.Final[i]);
            point[i] = gap <= OnPoint * measured.Largest[i] ? verdict.Equilibrium[i] : measured.Final[i];
        }

        reader.NarrowRangeTo(point);
    }

    /// <summary>Moves a row to its place in the next round, with all that it carries.</summary>
    private void PassOn(double[][] columns, int from, int to, Sequel sequel)
    {
        for (int i = 0; i < inputs.Length; i++)
        {
            columns[i][to] = columns[i][from];
        }

        foreach ((int output, int input) in carried)
        {
            columns[input][to] = columns[sequel == Sequel.GoOn ? output : input][from];
        }
    }

    private void WriteLeg(double[][] columns, int place, Leg leg)
    {
        for (int i = 0; i < Leg.Size; i++)
        {
            columns[inputs.Length + i][place] = leg[i];
        }
    }
}
