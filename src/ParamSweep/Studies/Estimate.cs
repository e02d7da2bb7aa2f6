using System.Diagnostics;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Studies;

/// <summary>What a run would take, judged from rows spread evenly over it.</summary>
/// <param name="Rows">For a refined sweep, those of the coarse grid alone.</param>
internal sealed record Estimate(
    long Rows, IReadOnlyList<Column> Columns, string Device, long Sampled, double Seconds, double Bytes)
{
    private const double SampleSeconds = 0.5;
    private const int LargestSample = 1 << 20;

    /// <summary>The first sample also pays for warming up, so it is used only if it takes this long.</summary>
    private const double FirstSampleSeconds = 4 * SampleSeconds;

    /// <summary>Rows are sampled in blocks, since similar rows share a vector more cheaply than unlike ones.</summary>
    private const int BlockRows = 16;

    public static Estimate Of(Sweep sweep, string output, RunOptions options, CancellationToken token)
    {
        SweepRun.Check(sweep, output, options);
        using var pool = WorkerPool.Open(sweep, options.Device, options.Threads, options.Note, token);
        RowRange share = Shard.Of(sweep, options);
        long rows = Refinement.For(sweep, pool.Columns)?.Planned ?? share.Count;
        Func<ResultBatch, long> sizeOf = OutputPath.IsText(output) ? CsvSize : ParquetSize;
        long bytes = 0;
        var pipeline = new Pipeline<long>(pool, sizeOf, size => bytes += size);
        for (long wanted = BlockRows; ; wanted *= 4)
        {
            int count = (int)Math.Min(wanted, rows);
            long[] sample = Sample(share, count);
            bytes = 0;
            long started = Stopwatch.GetTimestamp();
            pipeline.Run(sample, token);
            double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;

            double enoughSeconds = wanted == BlockRows ? FirstSampleSeconds : SampleSeconds;
            if (count == rows || count >= LargestSample || seconds >= enoughSeconds)
            {
                double factor = (double)rows / Math.Max(1, count);
                return new Estimate(rows, pool.Columns, pool.Description, count, seconds * factor, bytes * factor);
            }
        }
    }

    /// <summary>Blocks of consecutive rows, each in the middle of its own equal part of the share.</summary>
    private static long[] Sample(RowRange share, int count)
    {
        Int128 unsampled = share.Count - count;
        int blocks = count / BlockRows + 1;
        long[] sample = new long[count];
        for (int i = 0; i < count; i++)
        {
            int block = i / BlockRows;
            long skipped = (long)(unsampled * (2 * block + 1) / (2 * blocks));
            sample[i] = share.First + skipped + i;
        }

        return sample;
    }

    private static long ParquetSize(ResultBatch batch)
    {
        using var frame = Frame.Encode(batch);
        return frame.Payload.Length;
    }

    private static long CsvSize(ResultBatch batch)
    {
        long size = 0;
        using var csv = new Csv(bytes => size += bytes.Length);
        csv.Write([batch]);
        return size;
    }
}
