using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Analysis;

public sealed class SteadyRuleTests
{
    private const string Seasonal = "x = x * (r - a * cos(2 * pi * t / 365) - x)";

    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void A_run_that_ends_in_the_bad_season_is_periodic(string device) => Assert.All(
        All(
            Model(Seasonal, "x = 0.1", 7300, "transient = 3650\n[parameters]\nr = [0.02, 0.1]\na = [0.3, 0.6]"),
            device),
        row =>
        {
            // Growth per head averages 0 over a cycle.
            Assert.Equal("periodic", row.Regime);
            row.Near("x_mean", row["r"], 1e-4 * row["r"]);
        });

    [Theory]
    [InlineData(7300)]
    [InlineData(7400)]
    [InlineData(7480)]
    [InlineData(7600)]
    public void A_population_that_shrinks_on_average_is_steady_in_any_season(double end) => Assert.Equal(
        "steady", One(Model(Seasonal, "x = 0.1", end, "[parameters]\nr = -0.02\na = 0.1")).Regime);

    [Theory]
    [InlineData(7300)]
    [InlineData(7480)]
    public void A_rare_population_that_grows_on_average_is_never_steady(double end) => Assert.NotEqual(
        "steady",
        One(Model(Seasonal, "x = 0.1", end,
            "[parameters]\nr = 0.005\na = 0.1\n[[events]]\nat = 1\nset.x = 1e-60")).Regime);

    [Fact]
    public void A_stock_that_rests_between_fishing_seasons_is_not_steady() => Assert.DoesNotContain("steady", All(Model(
        "x = x * (1 - x) - 0.2 * x * heav(w - mod(t - 100, 365))", "x = 0.5", 3650,
        "transient = 1825\n[parameters]\nw = [1, 2, 7, 20]\n[solver]\nstep = 0.125")).Select(row => row.Regime));

    [Fact]
    public void A_swept_forcing_of_strength_0_is_no_forcing()
    {
        List<Solved> rows = All(Model(
            "x = x * (1 - x / (2 * (1 + a * sin(t))))", "x = 0.1", 200, "transient = 100\n[parameters]\na = [0, 0.2]"));
        Assert.Equal(["steady", "periodic"], rows.Select(row => row.Regime));
        rows[0].Near("x_equilibrium", 2, 1e-12);
        rows[0].Near("eigenvalue_real", -1, 1e-12);
        Assert.Null(rows[1].Label("stability"));
    }

    [Fact]
    public void A_row_that_rounding_stops_beside_a_saddle_is_not_steady() => Assert.DoesNotContain("steady", All(Model(
        "x = x * (1 - x) * (1 - 2 * y + c * (2 * x - 1)); y = y * (1 - y) * (2 * x - 1)",
        "x = { from = 0.1, to = 0.45, count = 8 }; y = 0.4", 500,
        "transient = 250\n[parameters]\nc = { from = 0.02, to = 0.4, count = 20 }")).Select(row => row.Regime));

    [Theory]
    [InlineData("x = x * (1 - x); p = p * (p - 1)", "x = 0.5; p = 1")]
    [InlineData("S = 1 - S - 9 * S * I; E = 9 * S * I - 2 * E; I = E - 2 * I", "S = 0.5; E = 0; I = 0")]
    public void A_direction_that_nothing_ever_stirred_does_not_count(string equations, string starts)
    {
        Solved row = One(Model(equations, starts, 100));
        Assert.Equal(("steady", "unstable"), (row.Regime, row.Label("stability")));
    }

    [Fact]
    public void A_state_that_only_swings_with_the_seasons_is_no_running_total() =>
        Assert.NotEqual("steady", One(Model("x = 1 - x; z = x * cos(t)", "x = 0.5; z = 0", 200)).Regime);
}
