using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using ParamSweep.Input;
using ParamSweep.Kernels;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Studies;

/// <summary>
/// The values within a sweep's ranges that best match its data: a search of the whole box, then a polish.
/// </summary>
internal sealed class Fit
{
    private const int DefaultSearch = 1 << 17;

    /// <summary>The best points of the search that are polished. Cycles give a misfit many false minima.</summary>
    private const int Starts = 24;

    private const int MostIterations = 150;

    /// <summary>
    /// Far below the differences that the polish takes, so that the solver's own error does not steer it.
    /// </summary>
    private const double Tolerance = 1e-11;

    /// <summary>
    /// The step of those differences, as a share of a value, or of a thousandth of its range if that is more.
    /// </summary>
    private const double Difference = 1e-5;

    /// <summary>A row that takes more steps than this lies far from any data, and would hold up the search.</summary>
    private const int MostSteps = 1_000_000;

    private readonly Sweep sweep;
    private readonly Observations data;
    private readonly Replay replay;
    private readonly double[] times;
    private readonly double[] observed;
    private readonly int[] free;
    private readonly CancellationToken token;

    public Fit(Sweep given, CancellationToken token)
    {
        (data, this.token) = (Checked(given), token);
        sweep = given with
        {
            Time = new TimeSettings(Math.Max(data.End, double.Epsilon)),
            Summaries = SummarySettings.None with { Error = true },
            Solver = given.Solver with { MaxSteps = given.Solver.MaxSteps ?? MostSteps },
        };
        replay = new Replay(sweep with
        {
            Solver = sweep.Solver with
            {
                Precision = Precision.Double,
                Tolerance = sweep.Solver.IsControlled ? Math.Min(Tolerance, sweep.Solver.Tolerance ?? 1) : null,
            },
        });
        times = [.. data.Series.SelectMany(series => series.Times).Distinct().Order()];
        observed = [.. data.Series.SelectMany(series => series.Values).Select(Level)];
        free = [.. Enumerable.Range(0, sweep.Axes.Count)
            .Where(i => sweep.Axes[i].Values.Range is var (low, high) && low < high)];
    }

    /// <summary>Reads a sweep whose ranges need no counts, since a space-filling design searches them.</summary>
    public static Sweep Load(string source, IReadOnlyList<string> overrides) =>
        SweepReader.Load(source, overrides, AddSearch);

    public Fitted Run(string device, int threads, Action<string> note)
    {
        (double[] Inputs, double Misfit) best = Search(device, threads, note).AsParallel().AsOrdered()
            .WithDegreeOfParallelism(Math.Min(threads, Starts)).WithCancellation(token).Select(Polish).ToList()
                .MinBy(found => found.Misfit);
        return new Fitted(sweep, best.Inputs, free, best.Misfit, Jacobian(best.Inputs));
    }

    public Orbit Draw(double[] inputs) => Orbit.Drawn(replay, inputs, 20_000, long.MaxValue, token);

    private static void AddSearch(SweepDocument document)
    {
        Entry table = document["sampling"];
        foreach (Entry entry in (Entry[])[new("design", "sobol", table.Place),
            new("count", (double)DefaultSearch, table.Place)])
        {
            if (!table.Table.Exists(given => given.Key == entry.Key || given.Key == "table")
                && document.Values.Exists(v => v.Entry.Value is List<Entry>))
            {
                document.Put("sampling", entry);
            }
        }

        document["refine"].Table.Clear();
    }

    private static Observations Checked(Sweep sweep) => sweep switch
    {
        { Data: null } or { Data.End: 0 } => throw new InputException(
            "There is nothing to fit to.", "Add a [data] table whose file has observations at two times or more."),
        { System.IsRandom: true } => throw new InputException(
            "A model with random events has no one misfit to make least.", "Remove them, or give their times with at."),
        _ when sweep.Axes.FirstOrDefault(
            axis => axis.Values is { IsDrawn: true } or { IsScattered: false, IsRange: false }) is { } axis =>
            throw new InputException(
                $"{axis.Column} has no bounds to be fitted within.", "Give it one value, or { from = a, to = b }."),
        _ when !sweep.Axes.Any(axis => axis.Values.Range.Low < axis.Values.Range.High) =>
            throw new InputException(
                "No value is free to be fitted.", "Give each unknown its bounds: alpha = { from = 0.1, to = 2 }."),
        _ => sweep.Data,
    };

    private double Level(double value) => data.IsLog ? Math.Log(value) : value;

    private List<double[]> Search(string device, int threads, Action<string> note)
    {
        List<(double Misfit, long Row)> best = [];
        using var pool = WorkerPool.Open(sweep, device, threads, note);
        new Pipeline<(double, long)[]>(
            pool,
            batch => [.. batch.Numbers("misfit").ToArray().Zip(batch.Rows).Where(row => row.First >= 0).Order()
                .Take(Starts)],
            rows => best = [.. best.Concat(rows).Order().Take(Starts)])
                .Run(new RowRange(0, sweep.Sampling.RowCount), token);
        return best.Count > 0 ? best.ConvertAll(found => sweep.InputsOf(found.Row)) : throw new InputException(
            "No point within the bounds lasts to the last observation.",
            "`paramsweep run` on this sweep says why they fail.");
    }

    /// <summary>Levenberg and Marquardt's method, with each value measured as a share of its range.</summary>
    private (double[] Inputs, double Misfit) Polish(double[] start)
    {
        Axis[] ranges = [.. free.Select(i => sweep.Axes[i].Values)
            .Select(axis => Axis.Uniform(axis.Range.Low, axis.Range.High, axis.IsLog))];
        double[] At(Vector<double> shares) =>
            [.. start.Select((value, i) => Array.IndexOf(free, i) is >= 0 and var k ? ranges[k].At(shares[k]) : value)];
        double Pace(int k, double value) => ranges[k] is var axis && axis.IsLog
            ? value * Math.Log(axis.Range.High / axis.Range.Low) : axis.Range.High - axis.Range.Low;
        double Share(int k) => Math.Clamp(ranges[k].IsLog
            ? Math.Log(start[free[k]] / ranges[k].Range.Low, ranges[k].Range.High / ranges[k].Range.Low)
            : (start[free[k]] - ranges[k].Range.Low) / Pace(k, 0), 1e-3, 1 - 1e-3);
        Vector<double> Filled(double value) => CreateVector.Dense(free.Length, value);
        IObjectiveModel model = ObjectiveFunction.NonlinearModel(
            (shares, _) => Predicted(At(shares)),
            (shares, _) => At(shares) is var inputs
                ? Jacobian(inputs).MapIndexed((_, k, slope) => slope * Pace(k, inputs[free[k]])) : null,
            CreateVector.Dense<double>(observed.Length),
            CreateVector.Dense(observed));
        double[] polished;
        try
        {
            polished = At(new LevenbergMarquardtMinimizer(
                gradientTolerance: 0, stepTolerance: 1e-11, functionTolerance: 0, maximumIterations: MostIterations)
                .FindMinimum(model, CreateVector.Dense(free.Length, Share), Filled(0), Filled(1)).MinimizingPoint);
        }
        catch (Exception fault) when (fault is ArgumentException or MathNet.Numerics.NonConvergenceException)
        {
            polished = start;
        }

        return new[] { polished, start }.Select(
            inputs => (inputs, Math.Pow((Predicted(inputs) - CreateVector.Dense(observed)).L2Norm(), 2)))
            .MinBy(found => found.Item2);
    }

    /// <summary>The model's value for each observation; for a row that breaks down, one far from all of them.</summary>
    private Vector<double> Predicted(double[] inputs)
    {
        Orbit? orbit = inputs.All(double.IsFinite) ? Orbit.At(replay, inputs, times, token) : null;
        double far = 1e6 * (1 + observed.Max(Math.Abs));
        return CreateVector.DenseOfEnumerable(data.Series.SelectMany(series => series.Times.Select(time =>
            orbit?.Outcome == Outcome.Finished
                && Level(orbit.States[series.State][Array.BinarySearch(times, time)]) is var value
                && double.IsFinite(value) ? value : far)));
    }

    /// <summary>By central differences, which turn one-sided at a bound.</summary>
    private Matrix<double> Jacobian(double[] inputs) => CreateMatrix.DenseOfColumnVectors(free.Select(i =>
    {
        (double low, double high) = sweep.Axes[i].Values.Range;
        double step = Difference * Math.Max(Math.Abs(inputs[i]), sweep.Axes[i].Values.IsLog ? 0 : 1e-3 * (high - low));
        (double[] below, double[] above) = ([.. inputs], [.. inputs]);
        (below[i], above[i]) = (Math.Max(low, inputs[i] - step), Math.Min(high, inputs[i] + step));
        return (Predicted(above) - Predicted(below)) / (above[i] - below[i]);
    }));
}
