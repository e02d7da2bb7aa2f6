using ParamSweep.Analysis;
using ParamSweep.Input;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Analysis;

/// <summary>Stocks under quotas, thresholds and pulses, against closed forms.</summary>
public sealed class ManagedStockTests
{
    private const string Quota = "N = 0.5 * N * (1 - N / 1000) - 200 * (N > L); C = 200 * (N > L)";

    /// <summary>Held at y = T, the prey rest at 10 - 5 T, with the eigenvalue T / 2 - 1.</summary>
    private const string Cull = "x = x * (1 - x / 10) - x * y / 2; y = x * y / 4 - y / 2 - E * y * (y > T)";

    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void A_catch_total_leaves_the_exponent_alone(string device) => One(
        Model(
            "N = 8 * N * (1 - N) - 2 * N; C = 2 * N", "N = 0.5; C = 0", 300,
            "transient = 50\n[summaries]\nlyapunov = true"),
        device).Near("lyapunov", -6, 1e-3);

    [Theory]
    [InlineData(0.3, 0.5, "periodic")]
    [InlineData(0.39, 1e-30, "unsettled")]
    [InlineData(0.45, 0.5, "steady")]
    [InlineData(0.45, 1e-30, "steady")]
    public void A_yearly_harvest_ruins_a_stock_only_if_it_outweighs_the_growth(double h, double start, string regime)
    {
        // The limit is 1 - exp(-0.5) = 0.3935.
        string more = $"transient = 200\n[parameters]\nh = {h}\n[[events]]\nevery = 1\nset.N = '(1 - h) * N'";
        Assert.Equal(regime, One(Model("N = 0.5 * N * (1 - N)", $"N = {start}", 400, more)).Regime);
    }

    [Fact]
    public void The_least_restocking_is_not_dying_out() => Assert.Equal("periodic", One(Model(
        "N = -N", "N = 1000", 830, "transient = 200\n[[events]]\nevery = 40\nset.N = 'N + 1e-9'")).Regime);

    [Fact]
    public void A_stock_that_a_quota_has_emptied_is_not_called_unstable()
    {
        Solved row = One(Model(Quota, "N = 900; C = 0", 400, "[parameters]\nL = 0"));
        Assert.Equal(("steady", 0), (row.Regime, row["N_final"]));
        Assert.NotEqual("unstable", row.Label("stability"));
    }

    [Fact]
    public void An_overfished_theta_logistic_stock_rests_at_0()
    {
        Solved row = One(Model("N = 0.5 * N * (1 - (N / 100)^0.3) - 0.6 * N", "N = 10", 400));
        Assert.Equal(("steady", 0), (row.Regime, row["N_equilibrium"]));
        row.Near("eigenvalue_real", -0.1, 1e-12);
    }

    [Fact]
    public void A_vanishing_stock_has_no_negative_minimum() => Assert.Equal(0, One(Model(
        "S = 2 * (10 - S) - 2 * S / (1 + S) * x; x = S / (1 + S) * x - 2 * x", "S = 10; x = 0.1", 1000,
        "transient = 600\n[solver]\nmethod = 'rosenbrock'"))["x_min"]);

    [Fact]
    public void A_bare_step_that_hops_over_a_threshold_makes_no_cycle() => Assert.All(
        All(Model(Cull, "x = 3; y = 1", 500,
            "transient = 400\n[parameters]\nE = [0.8, 1, 1.3]\nT = [1, 1.5]\n[solver]\nstep = 0.02")),
        row => Assert.Equal("unsettled", row.Regime));

    [Fact]
    public void A_point_that_a_threshold_holds_is_listed()
    {
        FixedPoint point = Points(Cull, "x = 3; y = 1", "E = 1\nT = 1")[^1];
        Assert.Equal(5, point.State[0], 1e-9);
        Assert.Equal(1, point.State[1], 1e-9);
        Assert.Equal(-0.5, Assert.Single(point.Eigenvalues).Real, 1e-9);
    }

    [Theory]
    [InlineData(0, "0 Stable")]
    [InlineData(600, "0 Unstable; 600 Stable")]
    [InlineData(1200, "0 Unstable; 1000 Stable")]
    public void A_quota_holds_a_stock_at_any_level_that_it_can_reach(double level, string expected) => Assert.Equal(
        expected,
        string.Join("; ", Points(Quota, "N = 900; C = 0", $"L = {level}")
            .Select(point => $"{point.State[0]:G6} {point.Spectrum?.Stability}")));

    [Fact]
    public void A_cycle_with_a_rare_invader_is_not_given_the_empty_point()
    {
        Solved row = One(Model(
            "x = x * (1 - x / 4) - x * y / (1 + x) - 0.2 * x * z; y = x * y / (1 + x) - y / 2;"
            + "z = z * (0.2 * x - 0.28)", "x = 1; y = 1; z = 1e-30", 1000, "transient = 600"));
        Assert.Equal("unsettled", row.Regime);
        Assert.NotEqual(0, row["x_equilibrium"]);
    }

    [Fact]
    public void The_end_of_a_cascade_of_doublings_is_no_torus() => Assert.NotEqual("quasiperiodic", One(
        "model = 'seasonal-seir'\n[parameters]\nseasonality = 0.26944908180300503\n[summaries]\nlyapunov = true")
        .Regime);

    private static List<FixedPoint> Points(string equations, string starts, string parameters) => FixedPoints.Find(
        SweepReader.Parse(Model(equations, starts, 10, $"[parameters]\n{parameters}"), "test", []), []);
}
