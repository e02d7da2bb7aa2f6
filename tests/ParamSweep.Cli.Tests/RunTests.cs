using DuckDB.NET.Data;

namespace ParamSweep.Cli.Tests;

public class RunTests : CommandTest
{
    [Fact]
    public void The_summary_tells_what_was_done()
    {
        var outcome = Run(Decay);
        Assert.Equal(0, outcome.Code);
        Assert.Matches(@"Device +cpu.*\nRows +10 in .*\nSpeed .* rows/s\s+Regimes ", outcome.Output);
        Assert.Matches(@"Extinct +40\.0% \(4 rows\)", outcome.Output);
        Assert.Contains(Result, outcome.Output);
        Assert.Contains("raise time.end", outcome.Error);
    }

    [Theory]
    [InlineData("a.parquet", "a.parquet")]
    [InlineData("a.csv", "a.csv")]
    [InlineData("parts", "parts/*.parquet")]
    public void DuckDb_finds_every_row_in_order_with_its_own_values(string output, string pattern)
    {
        Assert.Equal(0, RunTo(PathOf(output), Decay, "--set", "k=0.1:1:20011", "--threads", "5").Code);

        using var database = new DuckDBConnection("DataSource=:memory:");
        database.Open();
        using var query = database.CreateCommand();
        query.CommandText = $"""select "row", x_final, extinct, extinction_time from '{PathOf(pattern)}'""";
        using var rows = query.ExecuteReader();
        long row = 0;
        for (; rows.Read(); row++)
        {
            double k = 0.1 + (0.9 * row / 20010);
            Assert.Equal(row, rows.GetInt64(0));
            Assert.Equal(Math.Exp(-k), rows.GetDouble(1), 1e-9);
            Assert.Equal(k > Math.Log(2), rows.GetBoolean(2));
            Assert.Equal(k < Math.Log(2), rows.IsDBNull(3));
        }

        Assert.Equal(20011, row);
    }

    [Fact]
    public void Threads_change_no_value()
    {
        string[] Rows(string threads)
        {
            string path = PathOf($"{threads}.csv");
            Invoke("run", "lotka-volterra", "--set", "alpha=0.5:2:1501", "--threads", threads, "--out", path);
            return File.ReadAllLines(path);
        }

        Assert.Equal(Rows("1"), Rows("7"));
    }

    [Fact]
    public void A_result_is_kept_unless_forced()
    {
        Run(Decay);
        byte[] first = File.ReadAllBytes(Result);

        var again = Run(Decay);
        Assert.Equal(0, again.Code);
        Assert.Contains("already", again.Output);
        AssertRefused(Run(Decay, "--set", "k=1,2"), "--force");
        Assert.Equal(first, File.ReadAllBytes(Result));

        Assert.Matches("Rows +10 in", Run(Decay, "--force").Output);
        Assert.Equal(0, Run(Decay, "--set", "k=1,2", "--force").Code);
        Assert.Matches(@"Rows +2\s", Invoke("show", Result).Output);
    }

    [Fact]
    public void A_quiet_run_prints_nothing() => Assert.Equal(new Outcome(0, "", ""), Run(Decay, "--quiet"));

    [Fact]
    public void Failed_rows_are_reported_even_when_quiet()
    {
        // RK4 is unstable once k times the step passes 2.79.
        var outcome = Run(Decay, "--set", "k=1,500,1000", "--quiet");
        Assert.Equal((0, ""), (outcome.Code, outcome.Output));
        Assert.Contains("2 rows failed: the step is too large", outcome.Error);
        Assert.Contains("solver.step", outcome.Error);
    }

    [Fact]
    public void Bad_input_is_refused_before_anything_is_written()
    {
        AssertRefused(Run(Decay.Replace("-k * x", "-q * x")), "sweep.toml:2");
        AssertRefused(Invoke("run", Save(Decay), "--out", Result, "--device", "abacus"), "abacus");
        AssertRefused(RunTo(PathOf("sweep.toml/a.parquet"), Decay), "sweep.toml");
        Assert.Equal([PathOf("sweep.toml")], Directory.GetFileSystemEntries(Folder));
    }

    [Fact]
    public void An_interrupted_run_leaves_the_old_result()
    {
        Run(Decay);
        byte[] old = File.ReadAllBytes(Result);
        using var interruption = new CancellationTokenSource(TimeSpan.FromSeconds(0.5));

        var outcome = Invoke(
            ["run", Save(Decay), "--set", "k=0.1:1:1000000000", "--out", Result, "--force"], interruption.Token);

        Assert.Equal(130, outcome.Code);
        Assert.Equal(old, File.ReadAllBytes(Result));
        Assert.Contains("again without --force", outcome.Error);
    }

    [Fact]
    public void The_sweep_in_the_readme_runs()
    {
        string readme = File.ReadAllText(InRepository("README.md"));
        var outcome = Run(readme.Split("```toml")[1].Split("```")[0]);
        Assert.Equal(0, outcome.Code);
        Assert.Contains("periodic", outcome.Output);
    }
}
