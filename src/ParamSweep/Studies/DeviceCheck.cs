using System.Diagnostics;
using ParamSweep.Devices;
using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Studies;

/// <summary>How a device did in one precision.</summary>
/// <param name="Error">The largest relative error against closed forms.</param>
internal sealed record DeviceCheck(double Error, bool Passed, double StepsPerSecond)
{
    private const int Steps = 1000;
    private const double TimedSeconds = 0.3;
    private const int ExactRows = 101;
    private const int LargestTimedBatch = 1 << 20;

    /// <summary>The largest errors that pass. They allow for the steps' errors adding up over a row.</summary>
    private const double SingleTolerance = 1e-4, DoubleTolerance = 1e-7;

    /// <summary>A neutral cycle, a decay through a threshold, and integrals of the elementary functions.</summary>
    private const string Exact = """
        equations = { x = "w * y", y = "-w * x", n = "-w * n", u = "cos(w * t) + exp(-t) + log(1 + t) + t ^ w" }
        initial = { x = 0, y = 1, n = 1, u = 1 }
        parameters.w = { from = 2, to = 3, count = 101 }
        time.end = 10
        solver.tolerance = 1e-10
        extinction.threshold = { n = 0.01 }
        """;

    /// <summary>A million rows of a model that the verdict program judges, with every default summary.</summary>
    private static readonly string Cycles = $$"""
        equations = { prey = "alpha * prey - prey * predator", predator = "prey * predator - gamma * predator" }
        initial = { prey = 2, predator = 1 }
        parameters.alpha = { from = 0.5, to = 2, count = 1024 }
        parameters.gamma = { from = 0.5, to = 2, count = 1024 }
        time.end = {{Steps / 100}}
        solver.step = 0.01
        extinction.threshold = 1e-3
        """;

    public static DeviceCheck Run(Device device, Precision precision, CancellationToken token)
    {
        string setting = $"solver.precision={Labels.Of(precision)}";
        var solver = new SweepSolver(SweepReader.Parse(Exact, "check", [setting]), device);
        using BatchSolver worker = solver.NewBatchSolver();
        ResultBatch exact = FirstRows(solver, worker, token);
        double error = LargestError(exact, row => ClosedForms(exact.Numbers("w")[row]));

        var cycles = new SweepSolver(SweepReader.Parse(Cycles, "check", [setting]), device);
        using BatchSolver cycleWorker = cycles.NewBatchSolver();
        error = Math.Max(error, ErrorOfVerdicts(FirstRows(cycles, cycleWorker, token)));
        double tolerance = precision == Precision.Single ? SingleTolerance : DoubleTolerance;
        return new DeviceCheck(error, error <= tolerance, Speed(cycles, cycleWorker, token));
    }

    private static ResultBatch FirstRows(SweepSolver solver, BatchSolver worker, CancellationToken token)
    {
        var batch = new ResultBatch(solver.Columns, ExactRows);
        batch.Number(0, ExactRows);
        worker.Solve(batch, token);
        return batch;
    }

    /// <summary>NaN if any value is missing, so that the check fails.</summary>
    private static double LargestError(ResultBatch batch, Func<int, (string Column, double Value)[]> closedForms)
    {
        double largest = 0;
        for (int row = 0; row < batch.Count; row++)
        {
            foreach ((string column, double exact) in closedForms(row))
            {
                largest = Math.Max(largest, Math.Abs(batch.Numbers(column)[row] / exact - 1));
            }
        }

        return largest;
    }

    private static (string Column, double Value)[] ClosedForms(double w) =>
    [
        ("x_max", 1),
        ("y_min", -1),
        ("n_extinction_time", Math.Log(100) / w),
        ("n_final", Math.Exp(-10 * w)),
        ("u_final", Math.Sin(10 * w) / w - Math.Exp(-10) + 11 * Math.Log(11) - 8 + Math.Pow(10, w + 1) / (w + 1)),
    ];

    private static double ErrorOfVerdicts(ResultBatch batch) =>
        LargestError(batch, row => Centre(batch.Numbers("alpha")[row], batch.Numbers("gamma")[row]));

    private static (string Column, double Value)[] Centre(double alpha, double gamma) =>
        [("prey_equilibrium", gamma), ("predator_equilibrium", alpha), ("eigenvalue_imag", Math.Sqrt(alpha * gamma))];

    /// <summary>RK4 steps a second through one worker.</summary>
    private static double Speed(SweepSolver solver, BatchSolver worker, CancellationToken token)
    {
        var batch = new ResultBatch(solver.Columns, Math.Min(solver.LargestBatch, LargestTimedBatch));

        // The first batch also pays for warming up, so its time does not end the search.
        double best = (double)solver.SmallestBatch * Steps / SecondsFor(solver.SmallestBatch);
        double seconds = 0;
        for (int rows = solver.SmallestBatch; rows <= batch.Rows.Length && seconds < TimedSeconds; rows *= 2)
        {
            seconds = SecondsFor(rows);
            best = Math.Max(best, (double)rows * Steps / seconds);
        }

        return best;

        double SecondsFor(int rows)
        {
            batch.Number(0, rows);
            long started = Stopwatch.GetTimestamp();
            worker.First.Integrate(batch, [.. Enumerable.Range(0, batch.Count)], token);
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }
    }
}
