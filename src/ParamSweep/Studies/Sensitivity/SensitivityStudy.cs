using System.Diagnostics;
using ParamSweep.Analysis;
using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Studies.Sensitivity;

/// <summary>Solves a sweep's model on Saltelli's design, and keeps only the sums that the indices need.</summary>
internal static class SensitivityStudy
{
    /// <summary>Lets ranges go without counts, and a count without a design.</summary>
    public static void AddDesign(SweepDocument document)
    {
        Entry sampling = document["sampling"];
        Entry? Key(string name) => sampling.Table.Find(entry => entry.Key == name);
        if (document["refine"].Table.Count > 0)
        {
            document.Warnings.Add($"{document["refine"].Place}: sensitivity has its own points, and refines none.");
            document["refine"].Table.Clear();
        }

        if (Key("table") is not null)
        {
            return;
        }

        double count = Key("count")?.Count(1L << Sweeps.Designs.Sobol.Bits) ?? SaltelliSampling.DefaultSamples;
        document.Put("sampling", new Entry("count", count, sampling.Place));

        // To the reader, lists alone are a grid. The study samples a grid's axes by Sobol's sequence too.
        if (Key("design")?.Value is null or "sobol")
        {
            bool hasRange = document.Values.Exists(value => value.Entry.Value is List<Entry>);
            document.Put("sampling", new Entry("design", hasRange ? "sobol" : "grid", sampling.Place));
        }
    }

    public static (ColumnFormula Formula, SensitivityTally Tally, string Device) Run(
        Sweep sweep, string column, RunOptions options, IProgress<RunProgress>? progress, CancellationToken token)
    {
        if (options.Shard.Count > 1)
        {
            throw new InputException("Sensitivity needs all its rows, so it has no shards.", "Leave out the shard.");
        }

        var sampling = new SaltelliSampling(sweep);
        Sweep sampled = sweep with { Sampling = sampling, Lattice = null };
        using var pool = WorkerPool.Open(sampled, options.Device, options.Threads, options.Note, token);
        var formula = ColumnFormula.ParseNumeric(column, pool.Columns);
        var tally = new SensitivityTally(sampling, sweep.Replicates);
        long started = Stopwatch.GetTimestamp();

        // The pipeline hands over its batches in order, so the sums do not depend on the threads.
        new Pipeline<(double[], double[])>(pool, Pack, Count).Run(new RowRange(0, sampling.RowCount), token);
        return (formula, tally, pool.Description);

        (double[], double[]) Pack(ResultBatch batch) => (formula.Evaluate(batch), batch.Numbers("regime").ToArray());

        void Count((double[] Values, double[] Regimes) rows)
        {
            for (int i = 0; i < rows.Values.Length; i++)
            {
                tally.Add(rows.Values[i], (Regime)rows.Regimes[i]);
            }

            progress?.Report(new RunProgress(tally.Rows, sampling.RowCount, Stopwatch.GetElapsedTime(started)));
        }
    }
}
