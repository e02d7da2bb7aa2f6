using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Analysis;

public sealed class PeriodTests
{
    private const string Prey = "N = N*(1 - N/6) - N*P/(1 + N)";
    private const string Predator = "P = N*P/(1 + N) - 0.4*P";
    private const string Bell = "x = r*x*(1 - x) - r*x*exp(-60*(1 - cos(2*pi*t/365)))";
    private const string Strengths = "[parameters]\nc = { from = 0.02, to = 0.4, count = 20 }";

    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void Rounding_does_not_multiply_a_period(string device)
    {
        Solved row = One(
            "model = 'lotka-volterra'", device,
            "alpha=0.362814070351759", "gamma=1.55678391959799", "time.end=100", "solver.method=dopri5");
        Assert.Equal(1, row["peaks_per_period"]);
        row.Near("period", 12.924, 0.013);
    }

    [Fact]
    public void Every_cycle_of_a_canard_explosion_has_one_peak() => HaveOnePeak(0.85, All(Model(
        "x = (y - x^3/3 + x)/e; y = a - x", "x = 0; y = 0", 200,
        "transient = 100\n[parameters]\ne = [0.01, 0.05]\na = { from = 0.985, to = 1.002, count = 300 }")));

    [Fact]
    public void Single_precision_does_not_multiply_a_period() => HaveOnePeak(0.9, All(Model(
        "x = x - x*y/(1 + a*x) - 0.01*x^2; y = -y + x*y/(1 + a*x) - d*y^2", "x = 5; y = 1", 1000,
        "transient = 500\n[solver]\nprecision = 'single'\n[parameters]\n"
        + "a = { from = 0.3, to = 0.9, count = 40 }\nd = { from = 0.001, to = 0.03, count = 25 }")));

    [Theory]
    [InlineData("x = x*(1 - x)*(1 - 2*y + c*(2*x - 1)); y = y*(1 - y)*(2*x - 1)", "x = 0.3; y = 0.4", 500)]
    [InlineData("x = y; y = x - x^3 - 7*c*y*(y^2/2 - x^2/2 + x^4/4)", "x = 1.2; y = 0", 200)]
    public void A_loop_of_saddles_is_not_periodic(string equations, string starts, double end) => Assert.DoesNotContain(
        "periodic",
        All(Model(equations, starts, end, $"transient = {end / 2}\n{Strengths}")).Select(row => row.Regime));

    [Theory]
    [InlineData($"{Prey}; {Predator}; Y = 0.1*P")]
    [InlineData($"Y = P*(2 + cos(t)); {Predator}; {Prey}")]
    public void Running_totals_and_the_order_of_states_leave_a_period_alone(string equations)
    {
        // The period is SciPy's.
        Solved row = One(Model(equations, "N = 1; P = 1; Y = 0", 2000, "transient = 1000"));
        row.Near("period", 28.612876, 3e-4);
        Assert.Equal(1, row["peaks_per_period"]);
    }

    [Theory]
    [InlineData(Bell, "x = 0.5", 1)]
    [InlineData($"{Bell}; y = r*(x - y)", "x = 0.5; y = 1", 1)]
    [InlineData("x = r*x*(1 - x - 0.5*(heav(20 - mod(t, 365)) + heav(20 - mod(t - 100, 365))))", "x = 0.5", 2)]
    public void A_stock_that_rests_between_seasons_has_their_period(string equations, string starts, int peaks) =>
        Assert.All(All(Model(equations, starts, 3660, "transient = 1825\n[parameters]\nr = [0.1, 0.5, 1]")), row =>
        {
            row.Near("period", 365, 1e-9);
            Assert.Equal(peaks, row["peaks_per_period"]);
        });

    [Fact]
    public void A_swept_forcing_that_drops_its_sign_halves_the_period() => Assert.All(
        All(Model("x = x*(1 + abs(sin(w*t)) - x)", "x = 1", 200, "transient = 100\n[parameters]\nw = [0.3, 1, 2.7]")),
        row => row.Near("period", Math.PI / row["w"], 1e-9));

    [Theory]
    [InlineData("0")]
    [InlineData("0*cos(t)*x")]
    [InlineData("1e-13*cos(8*pi*t)")]
    public void A_pause_on_the_way_up_is_no_peak_and_a_plateau_is_one(string flat)
    {
        // x rises, pauses, rises, pauses and falls back, each for a unit of time.
        string rate = $"if(mod(t, 5) >= 4, -2, if(mod(floor(mod(t, 5)), 2) < 1, 1, {flat})) * sin(pi*t)^2";
        Solved row = One(Model($"x = {rate}", "x = 1", 52, "[solver]\nstep = 0.01"));
        row.Near("period", 5, 1e-4);
        Assert.Equal(1, row["peaks_per_period"]);
    }

    private static void HaveOnePeak(double decidedShare, List<Solved> rows)
    {
        Assert.DoesNotContain(rows, row => row["peaks_per_period"] > 1);
        Assert.True(rows.Count(row => row.Regime is "periodic" or "steady") > decidedShare * rows.Count);
    }
}
