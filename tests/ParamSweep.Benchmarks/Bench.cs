using System.Diagnostics;
using ParamSweep.Devices.Simd;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Benchmarks;

/// <summary>The workloads, and the ways that they are timed.</summary>
internal static class Bench
{
    private const int Rounds = 3;

    public static string[] Workloads => ["lotka-volterra", "food-chain", "lorenz"];

    public static string Scratch { get; } = Directory.CreateTempSubdirectory("paramsweep-").FullName;

    public static string File(string name) => Path.Combine(AppContext.BaseDirectory, "Workloads", name);

    public static double Steps(Sweep sweep) => sweep.Sampling.RowCount * sweep.Time.End / sweep.Solver.Step!.Value;

    /// <summary>The median of each figure over some rounds. Figures that are compared belong in one round.</summary>
    public static double[] Medians(Func<double[]> round)
    {
        double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => round())];
        return [.. rounds[0].Select((_, i) => rounds.Select(figures => figures[i]).Order().ElementAt(Rounds / 2))];
    }

    public static double Seconds(Action work)
    {
        long began = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(began).TotalSeconds;
    }

    /// <summary>The least time of several, which leaves out warming up and other users of the machine.</summary>
    public static double Best(Action work) => Enumerable.Range(0, 2 * Rounds).Min(_ => Seconds(work));

    /// <summary>Runs the tool as a process of its own, and gives its time and peak memory.</summary>
    public static (double Seconds, double Megabytes) Command(
        string sweep, string[] options, bool avx512 = true, string output = "out.parquet")
    {
        string folder = Directory.CreateDirectory(Path.Combine(Scratch, "run")).FullName;
        var start = new ProcessStartInfo("dotnet",
        [
            Path.Combine(AppContext.BaseDirectory, "ParamSweep.Cli.dll"),
            "run", sweep, "--quiet", "--out", Path.Combine(folder, output), .. options,
        ]);
        start.Environment["DOTNET_EnableAVX512"] = avx512 ? "1" : "0";
        double peak = 0;
        double seconds = Seconds(() =>
        {
            using Process process = Process.Start(start)!;
            while (!process.WaitForExit(200))
            {
                process.Refresh();
                peak = Math.Max(peak, process.HasExited ? 0 : process.PeakWorkingSet64 / 1e6);
            }

            _ = process.ExitCode == 0 ? 0 : throw new InvalidOperationException($"The run of {sweep} failed.");
        });
        Directory.Delete(folder, recursive: true);
        return (seconds, peak);
    }

    /// <summary>
    /// Solves a sweep, or so many of its middle rows, on one thread. Gives them and the time that integrating takes.
    /// </summary>
    public static (ResultBatch Rows, double Seconds) Integrate(Sweep sweep, int? rows = null)
    {
        using var device = new SimdDevice(SimdDevice.WidestBits);
        var solver = new SweepSolver(sweep, device);
        using BatchSolver worker = solver.NewBatchSolver();
        var batch = new ResultBatch(solver.Columns, rows ?? (int)sweep.Sampling.RowCount);
        batch.Number((sweep.Sampling.RowCount - batch.Rows.Length) / 2, batch.Rows.Length);
        double seconds = Best(() => worker.First.Integrate(batch, [.. Enumerable.Range(0, batch.Count)], default));
        worker.First.Judge(batch.Count, default);
        worker.First.Report(batch, [.. Enumerable.Range(0, batch.Count)]);
        return (batch, seconds);
    }
}
