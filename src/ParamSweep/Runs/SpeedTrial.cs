using System.Diagnostics;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>Times a pool on rows spread evenly over a sweep, to foretell how long the whole would take.</summary>
internal static class SpeedTrial
{
    /// <summary>Samples grow until one takes this long, so that warming up counts for little.</summary>
    private const double TellingSeconds = 0.2;

    /// <summary>The first sample also pays for warming up, so it stands only if it takes this long.</summary>
    private const double TellingColdSeconds = 5;

    /// <summary>A sample's results are thrown away, so it holds no more than this share of the sweep.</summary>
    private const double LargestShare = 1.0 / 8;

    private const int LargestSample = 1 << 22;
    private const int Growth = 4;

    /// <summary>Rows are sampled a warp at a time, since neighbours cost less together than strangers.</summary>
    private const int RunLength = 32;

    /// <summary>What a device may spend on making its buffers and warming up before it is held to be slow.</summary>
    private const double GraceSeconds = 1;

    /// <summary>The rows that are sure to be run: of a refined sweep, those of the coarse grid.</summary>
    public static long RowsOf(Sweep sweep) => sweep.Lattice?.CoarseCount ?? sweep.Sampling.RowCount;

    /// <param name="secondsToBeat">The trial ends, and gives infinity, once the pool has fallen behind it.</param>
    public static double Seconds(Sweep sweep, WorkerPool pool, double secondsToBeat, CancellationToken token)
    {
        long rows = RowsOf(sweep);
        int largest = (int)Math.Clamp(rows * LargestShare, 1, LargestSample);
        int count = Math.Min(pool.Workers.Sum(worker => worker.SmallestBatch), largest);
        for (bool isWarm = false; ; isWarm = true)
        {
            double scale = (double)rows / count;
            double took = Time(pool, Spread(sweep, count), secondsToBeat / scale + GraceSeconds, token);
            if (took >= TellingColdSeconds || (isWarm && (took >= TellingSeconds || count == largest)))
            {
                return took * scale;
            }

            count = Math.Min(count * Growth, largest);
        }
    }

    private static long[] Spread(Sweep sweep, int count)
    {
        int runs = (count + RunLength - 1) / RunLength;
        long skipped = sweep.Sampling.RowCount - count;
        long[] sample = new long[count];
        for (int i = 0; i < count; i++)
        {
            // Each run stands in the middle of its share of the rows.
            int run = i / RunLength;
            sample[i] = i + (long)((Int128)skipped * (2 * run + 1) / (2 * runs));
        }

        return sample;
    }

    private static double Time(WorkerPool pool, long[] sample, double mostSeconds, CancellationToken token)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(token);
        if (mostSeconds < TimeSpan.FromDays(1).TotalSeconds)
        {
            deadline.CancelAfter(TimeSpan.FromSeconds(mostSeconds));
        }

        long began = Stopwatch.GetTimestamp();
        try
        {
            new Pipeline<int>(pool, batch => batch.Count, _ => { }).Run(sample, deadline.Token);
            return Stopwatch.GetElapsedTime(began).TotalSeconds;
        }
        catch (OperationCanceledException) when (!token.IsCancellationRequested)
        {
            return double.PositiveInfinity;
        }
    }
}
