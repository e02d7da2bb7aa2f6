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

    /// <summary>Rows are taken from all over a sweep, in runs of this many neighbours.</summary>
    private const int RunLength = 500;

    public static void Run()
    {
        foreach (string workload in Bench.Workloads)
        {
            Measure(workload);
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

    private static void Measure(string workload)
    {
        Sweep sweep = SweepReader.Load(Bench.File($"{workload}.toml"), []);
        using var device = SimdDevice.OfHost();
        var solver = new SweepSolver(sweep, device);
        using BatchSolver worker = solver.NewBatchSolver();
        ResultBatch batch = SpreadOver(sweep, solver.Columns);
        int[] all = [.. Enumerable.Range(0, Rows)];
        worker.Solve(batch, default);
        long referred = worker.First.JudgedOnHost;

        double integrating = Bench.Best(() => worker.First.Integrate(batch, all, default));
        double judging = Bench.Best(() => worker.First.Judge(Rows, default));

        // The inputs are made once for the result, and once for the device. The copy stands for the one out of a card's
        // page-locked memory.
        var inputs = new InputColumns(sweep);
        var copy = new ResultBatch(solver.Columns, Rows);
        double gathering = 2 * Bench.Best(() => inputs.Fill(batch)) + Bench.Best(() =>
        {
            batch.CopyTo(0, copy, 0, Rows);
            worker.First.Report(batch, all);
            new Tally(solver.Columns).Add(batch);
        });
        double encoding = Bench.Best(() => Frame.Encode(batch).Dispose());
        double appending = SecondsToAppend(batch);

        static string Rate(double seconds) => $"{Rows / 1e6 / seconds:G3}";
        Console.WriteLine($"{workload}, million rows/s: integrate {Rate(integrating)}, judge {Rate(judging)}, "
            + $"gather {Rate(gathering)}, encode {Rate(encoding)}, append {Rate(appending)}; "
            + $"left on the host {Rate(gathering + encoding)}, "
            + $"with appending {Rate(gathering + encoding + appending)}, "
            + $"with judging too {Rate(judging + gathering + encoding + appending)}; {referred} of {Rows} referred");
    }

    private static ResultBatch SpreadOver(Sweep sweep, IReadOnlyList<Column> columns)
    {
        var batch = new ResultBatch(columns, Rows) { Count = Rows };
        for (int i = 0; i < Rows; i++)
        {
            int withinRun = i % RunLength;
            batch.Rows[i] = sweep.Sampling.RowCount * (i - withinRun) / Rows + withinRun;
        }

        return batch;
    }

    private static double SecondsToAppend(ResultBatch batch)
    {
        using var file =
            FramedFile.Create(Path.Combine(Bench.Scratch, "stage"), new Dictionary<string, string> { ["a"] = "b" });
        return Enumerable.Range(0, 100).Average(_ =>
        {
            using var frame = Frame.Encode(batch);
            return Bench.Seconds(() => file.Append(frame));
        });
    }
}
