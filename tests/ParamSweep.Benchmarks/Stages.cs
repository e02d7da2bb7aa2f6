using ParamSweep.Devices.Simd;
using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Benchmarks;

/// <summary>The rows a second that one thread takes through each stage. Only appending is serial.</summary>
internal static class Stages
{
    private const int Rows = 20_000;

    public static void Run()
    {
        foreach (string workload in Bench.Workloads)
        {
            Sweep sweep = SweepReader.Load(Bench.File($"{workload}.toml"), []);
            using var device = new SimdDevice(SimdDevice.WidestBits);
            var solver = new SweepSolver(sweep, device);
            using BatchSolver worker = solver.NewBatchSolver();
            var batch = new ResultBatch(solver.Columns, Rows);
            batch.Number(sweep.Sampling.RowCount / 2, Rows);
            int[] all = [.. Enumerable.Range(0, batch.Count)];
            double integrating = Bench.Best(() => worker.First.Integrate(batch, all, default));
            double judging = Bench.Best(() => worker.First.Judge(Rows, default));
            double analysing = Bench.Best(() => worker.First.Report(batch, all));
            double encoding = Bench.Best(() => Frame.Encode(batch).Dispose());
            using var file =
                FramedFile.Create(Path.Combine(Bench.Scratch, "stage"), new Dictionary<string, string> { ["a"] = "b" });
            double appending = Enumerable.Range(0, 100).Average(_ =>
            {
                using var frame = Frame.Encode(batch);
                return Bench.Seconds(() => file.Append(frame));
            });
            Console.WriteLine($"{workload}, million rows/s: integrate {Rows / 1e6 / integrating:G3}, "
                + $"judge {Rows / 1e6 / judging:G3}, referred {worker.First.JudgedOnHost}, report {Rows / 1e6 / analysing:G3}, encode {Rows / 1e6 / encoding:G3}, "
                + $"append {Rows / 1e6 / appending:F0}");
        }
    }

    /// <summary>Integration alone, which is the only stage that precision changes.</summary>
    public static void SinglePrecision()
    {
        foreach (string workload in Bench.Workloads)
        {
            double Time(string precision)
            {
                Sweep sweep = SweepReader.Load(Bench.File($"{workload}.toml"), [$"solver.precision={precision}"]);
                return Bench.Integrate(sweep, Rows).Seconds;
            }

            double ratio = Bench.Medians(() => [Time("double") / Time("single")])[0];
            Console.WriteLine($"{workload}, single over double, integration alone: {ratio:F2}");
        }
    }
}
