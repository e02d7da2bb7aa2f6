namespace ParamSweep.Cli.Tests;

public class ShowTests : CommandTest
{
    [Theory]
    [InlineData("a.parquet")]
    [InlineData("parts")]
    public void Shows_counts_ranges_and_the_sweep(string name)
    {
        RunTo(PathOf(name), Decay);
        string shown = Invoke("show", PathOf(name)).Output;

        Assert.Matches(@"Rows +10\s", shown);
        Assert.Matches(@"Extinct +40\.0%", shown);
        Assert.Matches(@"x_final +0 +0\.367879 to 0\.904837", shown);
        Assert.Matches(@"\nextinction_time +6 ", shown);
        Assert.Matches(@"extinct +0 +false, true", shown);
        Assert.Contains("-k * x", shown);
    }

    [Fact]
    public void The_printed_sweep_is_the_one_that_was_run()
    {
        Run(Decay, "--set", "k=1,2,3");
        Assert.Contains("already", Run(Invoke("show", Result, "--sweep").Output).Output);
    }

    [Fact]
    public void A_file_that_is_no_result_is_refused() => AssertRefused(Invoke("show", Save(Decay)), "sweep.toml");
}
