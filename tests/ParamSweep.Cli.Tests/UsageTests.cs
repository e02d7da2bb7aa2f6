namespace ParamSweep.Cli.Tests;

public class UsageTests : CommandTest
{
    [Theory]
    [InlineData("rnu", "Unknown command 'rnu'")]
    [InlineData("shoe a.parquet", "Did you mean 'show'?")]
    [InlineData("run", "See paramsweep run --help")]
    [InlineData("run lotka-volterra --forse", "Did you mean '--force'?")]
    [InlineData("run --forse lotka-volterra", "Did you mean '--force'?")]
    [InlineData("run lotka-volterra more", "Unexpected argument 'more'")]
    [InlineData("run lotka-volterra --threads 0", "--threads takes a whole number")]
    [InlineData("run lotka-volterra --threads many", "not 'many'")]
    [InlineData("run lotka-volterra --threads", "--threads")]
    [InlineData("run lotka-volterra --out", "--out")]
    [InlineData("run lotka-volterra --out --force", "--out takes a path")]
    [InlineData("run lotka-volterra --set alhpa=1", "alhpa")]
    [InlineData("simulate lotka-volterra --row 1.5", "--row takes a whole number below 2^63, not '1.5'")]
    [InlineData("run lotka-volterra --set alpha={from=0,to=1,step=1e-17}", "the most is 9e15")]
    [InlineData("run absent.toml", "absent.toml")]
    [InlineData("show absent.parquet", "absent.parquet")]
    [InlineData("models lotka-voltera", "Did you mean 'lotka-volterra'?")]
    public void Bad_arguments_are_refused(string arguments, string cause) =>
        AssertRefused(Invoke(arguments.Split(' ')), cause);

    [Theory]
    [InlineData("", "paramsweep [command]")]
    [InlineData("run --help", "--set <KEY=VALUE>")]
    [InlineData("show --help", "<RESULTS>")]
    [InlineData("models", "lotka-volterra")]
    [InlineData("models lotka-volterra", "[equations]")]
    [InlineData("devices", "ilgpu-cpu")]
    public void Listings_go_to_standard_output(string arguments, string expected)
    {
        var outcome = Invoke(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal((0, ""), (outcome.Code, outcome.Error));
        Assert.Contains(expected, outcome.Output);
    }
}
