using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Tests.Results;

public sealed class DuckDbTests : Scratch
{
    [Theory]
    [InlineData("a.parquet", "")]
    [InlineData("parts", "/*.parquet")]
    public void Types_nulls_and_filters_are_right(string name, string pattern)
    {
        // The period is 2 pi / w: none in the first row, and over 5 for w = 0.5, 0.75, 1 and 1.25.
        string table = Run(name, "x = w*y; y = -w*x", "x = 1; y = 0", 50,
            "w = { from = 0, to = 2, step = 0.25 }\n[extinction]\nthreshold = { y = 0 }") + pattern;
        Assert.Equal(
            "BIGINT DOUBLE VARCHAR BOOLEAN INTEGER",
            Query($"SELECT concat_ws(' ', typeof(\"row\"), typeof(period), typeof(regime), "
                + $"typeof(extinct), typeof(peaks_per_period)) FROM '{table}'"));
        Assert.Equal("steady", Query($"SELECT regime FROM '{table}' WHERE \"row\" = 0 AND period IS NULL"));
        Assert.Equal(4L, Query(
            $"SELECT count(*) FROM '{table}' WHERE period > 5 AND w >= 0.5 AND abs(period * w - 2 * pi()) < 1e-6"));
        Assert.Equal(9L, Query($"SELECT count(*) FROM '{table}' WHERE first_extinct = 'y' AND extinct"));
        Assert.Equal("1",
            Query($"SELECT decode(value) FROM parquet_kv_metadata('{table}') WHERE decode(key) = 'paramsweep.format'"));
    }

    [Fact]
    public void Many_rows_of_one_regime_and_no_period_are_read_in_bounded_groups()
    {
        string table = Run("a.parquet", "x = 0*k", "x = 1", 1,
            "k = { from = 0, to = 1, count = 300000 }\n[solver]\nstep = 1\n[extinction]\nthreshold = 0.5");
        Assert.Equal(300000L, Query(
            $"SELECT count(*) FROM '{table}' WHERE regime = 'steady' AND period IS NULL AND first_extinct IS NULL"));
        Assert.Equal(true, Query($"SELECT max(row_group_num_rows) < 100000 FROM parquet_metadata('{table}')"));
        var reader = ResultReader.Open(table);
        Assert.True(reader.Read().SelectMany(batch => batch.Rows[..batch.Count])
            .SequenceEqual(Enumerable.Sequence(0L, 299999, 1)));
    }

    [Theory]
    [InlineData("period = [1, 2]")]
    [InlineData("row = [1, 2]")]
    [InlineData("K = [1, 2]\nk = [1, 2]")]
    public void Columns_that_a_reader_could_confuse_are_refused(string parameters) =>
        Assert.Contains(
            "Rename", Assert.Throws<InputException>(() => Run("a.parquet", "x = 0", "x = 1", 1, parameters)).Message);

    private string Run(string name, string equations, string starts, double end, string parameters)
    {
        string path = PathOf(name);
        Sweep sweep = SweepReader.Parse(Solved.Model(equations, starts, end, $"[parameters]\n{parameters}"), "test");
        new ParameterSweep(sweep).Run(path, new RunOptions { Device = "cpu" });
        return path;
    }
}
