using MathNet.Numerics.Statistics;
using ParamSweep.Sweeps;

namespace ParamSweep.Results;

/// <summary>Reduces each point's replicates to its chance of extinction.</summary>
internal static class ByPoint
{
    public const string Digest = "summary by point";

    /// <summary>The normal deviate of a 95% interval.</summary>
    private const double Z = 1.959963984540054;

    private static readonly Column[] FigureColumns =
    [
        new("replicates", ColumnType.Count),
        new("failed", ColumnType.Count),
        new("extinction_chance"),
        new("extinction_chance_low"),
        new("extinction_chance_high"),
        new("median_extinction_time"),
    ];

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
        Column[] shared = SharedColumns(reader, sweep);
        Column[] wanted = [.. shared, reader.Column("extinct"), reader.Column("extinction_time")];
        var point = new ResultBatch([.. shared, .. FigureColumns], 1) { Count = 1 };
        var tally = new Tally();
        foreach (ResultBatch batch in reader.ReadInOrder(wanted))
        {
            for (int row = 0; row < batch.Count; row++)
            {
                long pointNumber = batch.Rows[row] / sweep.Replicates;
                if (!tally.IsEmpty && pointNumber != point.Rows[0])
                {
                    yield return WithFigures(point, tally);
                    tally = new Tally();
                }

                tally.Add(extinct: batch.Values[^2][row], time: batch.Values[^1][row]);
                point.Rows[0] = pointNumber;
                for (int i = 0; i < shared.Length; i++)
                {
                    point.Values[i][0] = batch.Values[i][row];
                    point.Texts[i]?[0] = batch.Texts[i]![row];
                }
            }
        }

        yield return WithFigures(point, tally);
    }

    /// <summary>The columns that are the same in all the replicates of a point.</summary>
    private static Column[] SharedColumns(ResultReader reader, Sweep sweep)
    {
        if (reader.IsCopy)
        {
            // Another tool may have moved the columns, so they are found by name.
            IEnumerable<string> names = sweep.Varying.Select(varying => varying.Column);
            return [.. reader.Columns.IntersectBy(names, column => column.Name)];
        }

        return [.. reader.Columns.TakeWhile(column => column.Name is not ("replicate" or "regime"))];
    }

    private static ResultBatch WithFigures(ResultBatch point, Tally tally)
    {
        int firstFigure = point.Columns.Count - FigureColumns.Length;
        foreach ((int i, double figure) in tally.Figures().Index())
        {
            point.Values[firstFigure + i][0] = figure;
        }

        return point;
    }

    /// <summary>What became of the replicates of one point.</summary>
    private sealed class Tally
    {
        private readonly List<double> extinctionTimes = [];
        private int solved;
        private int failed;

        public bool IsEmpty => solved + failed == 0;

        /// <param name="extinct">1 or 0, or NaN if the row failed.</param>
        public void Add(double extinct, double time)
        {
            if (double.IsNaN(extinct))
            {
                failed++;
                return;
            }

            solved++;
            if (extinct == 1)
            {
                extinctionTimes.Add(time);
            }
        }

        /// <summary>A value for each of <see cref="FigureColumns"/>.</summary>
        public double[] Figures()
        {
            double n = solved;
            double chance = extinctionTimes.Count / n;

            // Wilson's interval holds also where none or all of the replicates die out.
            double centre = (extinctionTimes.Count + Z * Z / 2) / (n + Z * Z);
            double halfWidth = Z * Math.Sqrt(n * chance * (1 - chance) + Z * Z / 4) / (n + Z * Z);
            double low = chance == 0 ? 0 : centre - halfWidth;
            double high = chance == 1 ? 1 : centre + halfWidth;
            return [solved, failed, chance, low, high, extinctionTimes.Median()];
        }
    }
}
