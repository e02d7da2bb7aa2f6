using System.Diagnostics;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>What a run would take, judged from rows spread evenly over it.</summary>
/// <param name="Rows">For a refined sweep, those of the coarse grid alone.</param>
internal sealed record Estimate(
    long Rows, IReadOnlyList<Column> Columns, string Device, long Sampled, double Seconds, double Bytes)
{
    private const double SampleSeconds = 0.5;
    private const int LargestSample = 1 << 20;

    /// <summary>Rows are sampled in runs this long, since neighbours in one vector cost less than strangers.</summary>
    private const int Run = 16;

    public static Estimate Of(Sweep sweep, string output, RunOptions options, CancellationToken token)
    {
        SweepRun.Check(sweep, output, options);
        using var pool = WorkerPool.Open(sweep, options.Device, options.Threads, options.Note);
        _ = sweep.Lattice is null ? null : new Refinement(sweep.Lattice, pool.Columns);
        RowRange share = Shard.Of(sweep, options);
        long rows = sweep.Lattice?.CoarseCount ?? share.Count;
        long bytes = 0;
        var pipeline =
            new Pipeline<long>(pool, batch => Size(batch, OutputPath.IsText(output)), n => bytes += n);
        for (long wanted = Run; ; wanted *= 4)
        {
            int count = (int)Math.Min(wanted, rows);
            long[] sample = [.. Enumerable.Range(0, count).Select(i =>
                share.First + i + (long)((Int128)(share.Count - count) * (i / Run * 2 + 1) / (count / Run * 2 + 2)))];
            (bytes, long began) = (0, Stopwatch.GetTimestamp());
            pipeline.Run(sample, token);
            double took = Stopwatch.GetElapsedTime(began).TotalSeconds;

            // The first sample also pays for warming up, so it stands only if it is slow in itself.
            if (count == rows || count >= LargestSample || took >= SampleSeconds * (wanted == Run ? 4 : 1))
            {
                double factor = (double)rows / Math.Max(1, count);
                return new Estimate(rows, pool.Columns, pool.Description, count, took * factor, bytes * factor);
            }
        }
    }

    private static long Size(ResultBatch batch, bool asCsv)
    {
        using var frame = Frame.Encode(batch);
        long text = 0;
        using var csv = new Csv(bytes => text += bytes.Length);
        csv.Write(asCsv ? [batch] : []);
        return asCsv ? text : frame.Payload.Length;
    }
}
