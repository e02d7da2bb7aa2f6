namespace ParamSweep.Cli.Tests;

/// <summary>Files of format version 1, which every later build must open. They are never made again.</summary>
public class StoredResultTests : CommandTest
{
    [Theory]
    [InlineData("plain.parquet")]
    [InlineData("whole.parquet")]
    public void A_result_opens(string name)
    {
        File.Copy(Fixture(name), Result);
        Assert.Matches(@"Rows +200\s[^$]*Extinct +31\.0%", Invoke("show", Result).Output);
        Assert.Contains("already", RunTo(Result, File.ReadAllText(Fixture("sweep.toml"))).Output);
        Assert.StartsWith("t,x\n1,0.36787944", Invoke("simulate", Result, "--row", "199", "--times", "1").Output);
        Assert.Equal(0, Invoke("plot", Result).Code);
    }

    [Theory]
    [InlineData("a.parquet", "a.parquet.unfinished", "a.parquet")]
    [InlineData("parts", "parts/part-0000000000000000100.parquet", "parts/*.parquet")]
    public void An_unfinished_run_goes_on(string output, string left, string table)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(left))!);
        File.Copy(Fixture(left), PathOf(left));
        Assert.Contains("from earlier runs", RunTo(PathOf(output), File.ReadAllText(Fixture("sweep.toml"))).Output);
        Assert.Equal(
            200L, Query($"select count(distinct \"row\") from '{PathOf(table)}' where abs(x_final - exp(-k)) < 1e-9"));
    }

    private static string Fixture(string name) => InRepository($"tests/ParamSweep.Cli.Tests/Format1/{name}");
}
