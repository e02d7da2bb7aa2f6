using MathNet.Numerics.Statistics;
using ParamSweep.Sweeps;

namespace ParamSweep.Results;

/// <summary>Reduces each point's replicates to its chance of extinction.</summary>
internal static class ByPoint
{
    public const string Digest = "summary by point";

    /// <summary>The normal deviate of a 95% interval.</summary>
    private const double Z = 1.959963984540054;

    /// <summary>
    /// A batch for each point, each reusing the last. Rows that failed are counted, and left out of the rest.
    /// </summary>
    public static IEnumerable<ResultBatch> Of(ResultReader reader)
    {
        Sweep sweep = reader.Sweep();
        if (sweep.Extinction is null || reader.Metadata.Digest is not null)
        {
            throw new InputException(
                "These rows do not track extinction.", "Run a sweep that has [extinction] and replicates.");
        }

        reader.RequireRowNumbers();
        Column[] shared = reader.IsCopy
            ? [.. reader.Columns.IntersectBy(sweep.Varying.Select(varying => varying.Column), column => column.Name)]
            : [.. reader.Columns.TakeWhile(column => column.Name is not ("replicate" or "regime"))];
        var point = new ResultBatch(
        [
            .. shared, new("replicates", ColumnType.Count), new("failed", ColumnType.Count), new("extinction_chance"),
            new("extinction_chance_low"), new("extinction_chance_high"), new("median_extinction_time"),
        ], 1)
        { Count = 1 };
        (List<double> times, int seen, int failed) = ([], 0, 0);
        foreach (ResultBatch batch in reader.ReadInOrder(
            [.. shared, reader.Column("extinct"), reader.Column("extinction_time")]))
        {
            for (int row = 0; row < batch.Count; row++)
            {
                if (seen > 0 && batch.Rows[row] / sweep.Replicates != point.Rows[0])
                {
                    yield return Summed();
                    (times, seen, failed) = ([], 0, 0);
                }

                seen++;
                failed += double.IsNaN(batch.Values[^2][row]) ? 1 : 0;
                times.AddRange(batch.Values[^2][row] == 1 ? batch.Values[^1].AsSpan(row, 1) : []);
                point.Rows[0] = batch.Rows[row] / sweep.Replicates;
                for (int i = 0; i < shared.Length; i++)
                {
                    point.Values[i][0] = batch.Values[i][row];
                    point.Texts[i]?[0] = batch.Texts[i]![row];
                }
            }
        }

        yield return Summed();

        ResultBatch Summed()
        {
            foreach ((int i, double figure) in Figures(times, seen - failed, failed).Index())
            {
                point.Values[shared.Length + i][0] = figure;
            }

            return point;
        }
    }

    /// <summary>The interval is Wilson's, which holds also where none or all of the replicates die out.</summary>
    private static double[] Figures(List<double> times, double n, int failed)
    {
        double share = times.Count / n;
        double centre = (times.Count + Z * Z / 2) / (n + Z * Z);
        double half = Z * Math.Sqrt(n * share * (1 - share) + Z * Z / 4) / (n + Z * Z);
        return [n, failed, share, share == 0 ? 0 : centre - half, share == 1 ? 1 : centre + half, times.Median()];
    }
}
