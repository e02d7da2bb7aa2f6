using ParamSweep.Expressions;
using ParamSweep.Input;
using ParamSweep.Models;
using ParamSweep.Models.Switches;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Studies.Fitting;

/// <summary>
/// Finds the values within a sweep's ranges that best match its data. It scores every row of the sweep, and then runs a
/// local optimiser from each of the best.
/// </summary>
internal sealed class Fit
{
    private const int DefaultSearchRows = 1 << 17;

    /// <summary>How many of the best rows are optimised. Cycles give a misfit many false minima.</summary>
    private const int Starts = 24;

    /// <summary>A row that takes more steps than this lies far from any data, and would hold up the search.</summary>
    private const int MostSteps = 1_000_000;

    private readonly Sweep sweep;
    private readonly CancellationToken token;

    public Fit(Sweep given, CancellationToken token)
    {
        Observations data = Validate(given);
        this.token = token;
        sweep = given with
        {
            Time = new TimeSettings(Math.Max(data.End, double.Epsilon)),
            Summaries = SummarySettings.None with { Error = true },
            Solver = given.Solver with { MaxSteps = given.Solver.MaxSteps ?? MostSteps },
        };
        Problem = new LeastSquaresProblem(sweep, data, token);
    }

    public LeastSquaresProblem Problem { get; }

    /// <summary>
    /// Gives a sweep a space-filling design unless it has its own, so that its ranges need no counts.
    /// </summary>
    public static void AddSearchDesign(SweepDocument document)
    {
        if (document.Values.Exists(value => value.Entry.Value is List<Entry>))
        {
            AddSamplingDefault(document, "design", "sobol");
            AddSamplingDefault(document, "count", (double)DefaultSearchRows);
        }

        document["refine"].Table.Clear();
    }

    public FitCandidate Run(RunOptions options)
    {
        var optimiser = new LocalOptimiser(Problem);
        List<FitCandidate> minima = Search(options).AsParallel().AsOrdered()
            .WithDegreeOfParallelism(Math.Min(options.Threads, Starts))
            .WithCancellation(token)
            .Select(optimiser.Improve)
            .ToList();
        return minima.MinBy(candidate => candidate.Misfit);
    }

    private static void AddSamplingDefault(SweepDocument document, string key, object value)
    {
        Entry sampling = document["sampling"];
        if (!sampling.Table.Exists(given => given.Key == key || given.Key == "table"))
        {
            document.Put("sampling", new Entry(key, value, sampling.Place));
        }
    }

    /// <summary>A fit works outputs out from the states afterwards, when nothing else of the row is known.</summary>
    private static void RefuseHiddenOutputs(OdeSystem system, Observations data)
    {
        var formulas = new PiecewiseFormulas(system, SwitchedSystem.Of(system, inRates: true, everyKink: false));
        foreach ((string name, Expr value) in data.Series.Select(series => system.Quantities[series.Quantity]))
        {
            if (value.Dependence.HasFlag(Dependence.Events))
            {
                throw new InputException(
                    $"The output '{name}' cannot be fitted, since it uses a parameter that an event changes.",
                    "Make that parameter a state whose rate is 0, which the event sets.");
            }

            if (formulas.AtPoint(value) != value)
            {
                throw new InputException(
                    $"The output '{name}' cannot be fitted, since it jumps at a threshold that may hold the row.",
                    "Add a state that has it as its rate, and observe that running total.");
            }
        }
    }

    private static Observations Validate(Sweep sweep)
    {
        if (sweep.Data is null || sweep.Data.End == 0)
        {
            throw new InputException(
                "There is nothing to fit to.", "Add a [data] table whose file has observations at two times or more.");
        }

        if (sweep.System.IsRandom)
        {
            throw new InputException(
                "A model with noise or random events has no one misfit to make least.",
                "Remove the noise, and remove random events or give their times with at.");
        }

        RefuseHiddenOutputs(sweep.System, sweep.Data);
        if (sweep.Lattice is not null)
        {
            throw new InputException(
                "A refined sweep cannot be fitted.", "Remove [refine], or read the sweep with LoadForFit.");
        }

        foreach (SweptAxis axis in sweep.Axes)
        {
            bool isList = !axis.Values.IsScattered && !axis.Values.IsRange;
            if (axis.Values.IsDrawn || isList)
            {
                throw new InputException(
                    $"{axis.Column} has no bounds to be fitted within.",
                    "Give it one value, or { from = a, to = b }.");
            }
        }

        if (!sweep.Axes.Any(LeastSquaresProblem.IsFree))
        {
            throw new InputException(
                "No value is free to be fitted.", "Give each unknown its bounds: alpha = { from = 0.1, to = 2 }.");
        }

        return sweep.Data;
    }

    /// <summary>The rows of a batch with the least misfits. A row that ended early has none, and is left out.</summary>
    private static (double Misfit, long Row)[] BestRows(ResultBatch batch)
    {
        IEnumerable<(double Misfit, long Row)> rows = batch.Numbers("misfit").ToArray().Zip(batch.Rows);
        return [.. rows.Where(row => row.Misfit >= 0).Order().Take(Starts)];
    }

    /// <summary>Runs the sweep, and returns the inputs of its best rows.</summary>
    private List<double[]> Search(RunOptions options)
    {
        List<(double Misfit, long Row)> best = [];
        void KeepBest((double Misfit, long Row)[] rows) => best = [.. best.Concat(rows).Order().Take(Starts)];

        using var pool = WorkerPool.Open(sweep, options.Device, options.Threads, options.Note, token);
        var pipeline = new Pipeline<(double, long)[]>(pool, BestRows, KeepBest);
        pipeline.Run(new RowRange(0, sweep.Sampling.RowCount), token);
        if (best.Count == 0)
        {
            throw new InputException(
                "No point within the bounds lasts to the last observation.",
                "`paramsweep run` on this sweep says why they fail.");
        }

        return best.ConvertAll(found => sweep.InputsOf(found.Row));
    }
}
