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

    /// <summary>A neutral cycle, a decay through a threshold, and integrals of the elementary functions.</summary>
    private const string Exact = """
        equations = { x = "w * y", y = "-w * x", n = "-w * n", u = "cos(w * t) + exp(-t) + log(1 + t) + t ^ w" }
        initial = { x = 0, y = 1, n = 1, u = 1 }
        parameters.w = { from = 2, to = 3, count = 101 }
        time.end = 10
        solver.tolerance = 1e-10
        extinction.threshold = { n = 0.01 }
        """;

    public static DeviceCheck Run(Device device, Precision precision, CancellationToken token)
    {
        string setting = $"solver.precision={Labels.Of(precision)}";
        var solver = new SweepSolver(SweepReader.Parse(Exact, "check", [setting]), device);
        using BatchSolver worker = solver.NewBatchSolver();
        var batch = new ResultBatch(solver.Columns, 101);
        batch.Number(0, 101);
        worker.Solve(batch, token);
        double error = batch.Numbers("w").ToArray().SelectMany((w, row) => new (string Column, double Value)[]
        {
            ("x_max", 1), ("y_min", -1), ("n_extinction_time", Math.Log(100) / w), ("n_final", Math.Exp(-10 * w)),
            ("u_final", Math.Sin(10 * w) / w - Math.Exp(-10) + 11 * Math.Log(11) - 8 + Math.Pow(10, w + 1) / (w + 1)),
        }.Select(exact => Math.Abs(batch.Numbers(exact.Column)[row] / exact.Value - 1))).Aggregate(Math.Max);
        return new DeviceCheck(
            error, error <= (precision == Precision.Single ? 1e-4 : 1e-7), Speed(device, setting, token));
    }

    /// <summary>Lotka-Volterra's RK4 steps a second through one worker, with every default summary.</summary>
    private static double Speed(Device device, string setting, CancellationToken token)
    {
        var solver = new SweepSolver(
            SweepReader.Load("lotka-volterra",
                [setting, "alpha=0.5:2:1024", "gamma=0.5:2:1024", "solver.step=0.01", $"time.end={Steps / 100}"]),
            device);
        using BatchSolver worker = solver.NewBatchSolver();
        var batch = new ResultBatch(solver.Columns, Math.Min(solver.LargestBatch, 1 << 20));
        double best = 0;
        for ((int rows, double took) = (solver.SmallestBatch, 0); rows <= batch.Rows.Length && took < TimedSeconds;)
        {
            batch.Number(0, rows);
            long began = Stopwatch.GetTimestamp();
            worker.First.Integrate(batch, [.. Enumerable.Range(0, batch.Count)], token);
            took = best == 0 ? 0 : Stopwatch.GetElapsedTime(began).TotalSeconds;
            best = Math.Max(best, (double)rows * Steps / Stopwatch.GetElapsedTime(began).TotalSeconds);
            rows *= took == 0 ? 1 : 2;
        }

        return best;
    }
}
