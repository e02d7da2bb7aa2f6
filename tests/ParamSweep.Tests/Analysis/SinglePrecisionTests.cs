namespace ParamSweep.Tests.Analysis;

public sealed class SinglePrecisionTests
{
    [Theory]
    [InlineData("lotka-volterra", "alpha=0.2:2:40", "gamma=0.2:2:40", "time.end=100")]
    [InlineData("rosenzweig-macarthur", "K=1.5:4:40", "m=0.15:0.25:40", "time.end=2000")]
    public void It_gives_the_regime_of_double_precision_or_none(string model, string first, string second, string end)
    {
        IEnumerable<string?> Regimes(string precision) => Solved
            .All($"model = '{model}'", "cpu", 4096, first, second, end, $"solver.precision={precision}")
            .Select(row => row.Regime);
        var differing = Regimes("double").Zip(Regimes("single")).Where(pair => pair.First != pair.Second).ToList();
        string tally = string.Join(' ', differing.CountBy(pair => pair));
        Assert.True(differing.Count <= 16 && differing.All(pair => pair.Second is "unsettled" or "failed"), tally);
    }
}
