using CsCheck;
using ParamSweep.Results;
using ParamSweep.Results.Storage;

namespace ParamSweep.Tests.Results;

/// <summary>Our pages, as two readers see them that share no code with their writer.</summary>
public sealed class FrameTests : Scratch
{
    private static readonly Column[] Columns =
    [
        new("number"),
        new("count", ColumnType.Count),
        new("index", ColumnType.Index),
        new("flag", ColumnType.Flag),
        new("label", ColumnType.Label) { Labels = [.. Enumerable.Range(0, 300).Select(i => $"é{i}")] },
        new("text", ColumnType.Text),
    ];

    private static readonly Gen<int> RunLength = Gen.OneOf(Gen.Int[1, 3], Gen.Int[1, 20], Gen.Int[1, 200]);

    /// <summary>Runs of one value, where a negative one stands for null. Long runs are compressed.</summary>
    private static readonly Gen<double[]> Cells = Gen
        .Select(Gen.OneOf(Gen.Int[-100, 299], Gen.Int[-1, 1]), RunLength)
        .Array[1, 600]
        .Select(runs => runs.SelectMany(run => Enumerable.Repeat(Cell(run.Item1), run.Item2)).ToArray());

    [Fact]
    public void Parquet_Net_reads_back_every_cell() => Cells.Holds(15, AssertIsReadBack);

    [Theory]
    [InlineData(double.NaN, 1)]
    [InlineData(double.NaN, 2000)]
    [InlineData(0, 1)]
    [InlineData(7, 2000)]
    public void A_column_may_be_all_null_or_all_alike(double value, int count) =>
        AssertIsReadBack([.. Enumerable.Repeat(value, count)]);

    [Fact]
    public void DuckDB_reads_the_same_cells_and_their_true_range() => Cells.Holds(5, cells =>
    {
        string path = PathOf("frame.parquet");
        using var frame = Frame.Encode(BatchOf(cells));
        File.WriteAllBytes(path, [.. frame.Payload, .. Frame.Magic]);
        double[] values = [.. cells.Where(cell => !double.IsNaN(cell))];

        Assert.Equal(
            string.Join(' ', cells.Select(InWords)),
            Duck.Query("SELECT string_agg(concat_ws(',', (number * 4)::INT, count, flag::INT, label, text), ' ' "
                + $"ORDER BY \"row\") FROM '{path}'"));
        Assert.Equal(
            $"{values.Min()} {values.Max()} {cells.Length - values.Length}",
            Duck.Query("SELECT concat_ws(' ', stats_min_value, stats_max_value, stats_null_count) "
                + $"FROM parquet_metadata('{path}') WHERE path_in_schema = 'count'"));

        // A filter skips a row group by its range, so it finds the extremes only if they lie within it.
        foreach (double extreme in new[] { values.Min(), values.Max() })
        {
            Assert.Equal(
                (long)values.Count(value => value == extreme),
                Duck.Query($"SELECT count(*) FROM '{path}' WHERE number = {extreme / 4} AND label = 'é{extreme}' "
                    + $"AND index = {-1e12 * extreme:F0}"));
        }
    });

    private static double Cell(int value) => value < 0 ? double.NaN : value;

    private static string InWords(double cell) => double.IsNaN(cell) ? "" : $"{cell},{cell},{cell % 2},é{cell},{cell}°";

    private static ResultBatch BatchOf(double[] cells)
    {
        var batch = new ResultBatch(Columns, cells.Length);
        batch.Number(1L << 60, cells.Length);
        foreach ((int row, double cell) in cells.Index())
        {
            double[] values = [cell / 4, cell, -1e12 * cell + 0, cell % 2, cell, double.NaN];
            foreach ((int column, double value) in values.Index())
            {
                batch.Values[column][row] = value;
            }

            batch.Texts[^1]![row] = double.IsNaN(cell) ? null : $"{cell}°";
        }

        return batch;
    }

    private static void AssertIsReadBack(double[] cells)
    {
        ResultBatch written = BatchOf(cells);
        using var frame = Frame.Encode(written);
        ResultBatch read = frame.Part.Read(Columns, RowRange.All).Single();
        Assert.Equal(new RowRange(written.Rows[0], written.Rows[^1] + 1), frame.Part.Rows);
        Assert.Equal(written.Rows, read.Rows);
        Assert.Equal(written.Values, read.Values);
        Assert.Equal(written.Texts[^1], read.Texts[^1]);
    }
}
