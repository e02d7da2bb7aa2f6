using System.Diagnostics;
using ParamSweep.Devices.Simd;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Studies;

/// <summary>Times a sample of a sweep's rows by its own method and by <c>auto</c>, on one core.</summary>
internal static class MethodTrial
{
    /// <summary>Rows are sampled in runs, since neighbours in one vector cost less than strangers.</summary>
    private const int Runs = 12;
    private const int RowsInRun = 32;

    /// <summary>
    /// How many times as fast <c>auto</c> is; null if that could not be found within the time allowed.
    /// </summary>
    public static double? SpeedUpOfAuto(Sweep sweep, TimeSpan allowed, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(allowed);
        Sweep withAuto = sweep with { Solver = sweep.Solver with { Method = Method.Auto, Step = null } };
        try
        {
            return Seconds(sweep, limit.Token) / Seconds(withAuto, limit.Token);
        }
        catch (Exception fault) when (fault is OperationCanceledException or InputException)
        {
            return null;
        }
    }

    private static double Seconds(Sweep sweep, CancellationToken token)
    {
        using var device = SimdDevice.OfHost();
        var solver = new SweepSolver(sweep, device);
        using BatchSolver batchSolver = solver.NewBatchSolver();
        long[] rows = Sample(sweep.Sampling.RowCount);
        var batch = new ResultBatch(solver.Columns, rows.Length) { Count = rows.Length };
        rows.CopyTo(batch.Rows, 0);

        // The first pass pays for compiling.
        batchSolver.Solve(batch, token);
        long began = Stopwatch.GetTimestamp();
        batchSolver.Solve(batch, token);
        return Stopwatch.GetElapsedTime(began).TotalSeconds;
    }

    private static long[] Sample(long rowCount)
    {
        SortedSet<long> rows = [];
        for (int run = 0; run < Runs; run++)
        {
            long first = (long)((run + 0.5) / Runs * rowCount);
            for (long row = first; row < Math.Min(first + RowsInRun, rowCount); row++)
            {
                rows.Add(row);
            }
        }

        return [.. rows];
    }
}
