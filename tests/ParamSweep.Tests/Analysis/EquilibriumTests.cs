using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Analysis;

public sealed class EquilibriumTests
{
    private const string Outbreak = "s = -0.5 * s * i; i = 0.5 * s * i - i / 3; r = i / 3";
    private const string FirstCases = "s = 0.999; i = 0.001; r = 0";

    public static TheoryData<string> Devices => ["cpu", "ilgpu-cpu"];

    [Theory]
    [MemberData(nameof(Devices))]
    public void A_closed_food_web_has_its_equilibrium_at_its_own_total(string device)
    {
        List<Solved> rows = All(
            Model(
                "N = -2*N/(1 + N)*P + 0.1*P + 0.2*Z + 0.2*g*P/(1 + P)*Z; P = 2*N/(1 + N)*P - 0.1*P - g*P/(1 + P)*Z;"
                + "Z = 0.8*g*P/(1 + P)*Z - 0.2*Z",
                "N = 3; P = 1; Z = 1", 3000, "transient = 2000\n[parameters]\ng = [0.5, 1]"),
            device);
        Assert.Equal(["steady", "periodic"], rows.Select(row => row.Regime));
        rows[0].Near("eigenvalue_real", -0.10507789, 1e-7);
        rows[1].Near("eigenvalue_real", 0.14949203, 1e-7);
        Assert.All(rows, row =>
            Assert.Equal(5, row["N_equilibrium"] + row["P_equilibrium"] + row["Z_equilibrium"], 1e-9));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public void A_total_may_have_swept_weights(double end) => Assert.All(
        All(Model("a = b - a; b = (a - b) / v", "a = 1; b = 0", end, "[parameters]\nv = [1e-2, 1, 30]")),
        row =>
        {
            // a + v b stays 1.
            row.Near("a_equilibrium", 1 / (1 + row["v"]), 1e-7);
            row.Near("eigenvalue_real", -1 - 1 / row["v"], 1e-9);
        });

    [Fact]
    public void A_total_is_kept_only_in_the_rows_that_do_not_leak()
    {
        List<Solved> rows =
            All(Model("a = b - a - k * a; b = a - b", "a = 1; b = 0", 5, "[parameters]\nk = [0, 1e-6]"));
        rows[0].Near("a_equilibrium", 0.5, 1e-7);
        rows[1].Near("a_equilibrium", 0, 0);
    }

    [Theory]
    [MemberData(nameof(Devices))]
    public void A_stock_that_a_quota_has_emptied_has_no_equilibrium(string device)
    {
        Solved row = One(
            Model("x = 0.5 * x * (1 - x) - 0.2", "x = 1", 200, "[extinction]\nthreshold = 0\naction = 'remove'"),
            device);
        Assert.Equal((1, null), (row["extinct"], row.Label("stability")));
    }

    [Theory]
    [MemberData(nameof(Devices))]
    public void A_species_that_has_faded_is_not_in_the_equilibrium(string device)
    {
        Solved row = One(
            Model(
                "x = x*(1 - x/3.5) - x*y/(1 + x); y = x*y/(1 + x) - 0.5*y - y*z/(1 + y); z = z*(y/(1 + y) - 0.58)",
                "x = 1; y = 1; z = 0.1", 4000, "transient = 2000"),
            device);
        Assert.Equal(("periodic", 0), (row.Regime, row["z_equilibrium"]));
        row.Near("y_equilibrium", 2 * (1 - 1 / 3.5), 1e-9);
        row.Near("eigenvalue_real", 0.5 / 14, 1e-9);
    }

    [Fact]
    public void A_competitor_that_is_being_excluded_is_not_in_the_equilibrium()
    {
        Solved row = One(Model("x = x * (1 - x - 2 * y); y = y * (1 - y - 2 * x)", "x = 0.6; y = 0.2", 6));
        Assert.Equal(("unsettled", 0, "stable"), (row.Regime, row["y_equilibrium"], row.Label("stability")));
    }

    [Fact]
    public void A_threshold_that_a_row_is_leaving_is_not_its_equilibrium() =>
        Assert.Null(One(Model("x = x * (x - 0.3) * (1 - x)", "x = 0.31", 2)).Label("stability"));

    [Fact]
    public void An_outbreak_that_is_not_over_has_no_equilibrium() =>
        Assert.Null(One(Model(Outbreak, FirstCases, 104)).Label("stability"));

    [Theory]
    [InlineData(150)]
    [InlineData(1000)]
    [InlineData(10000)]
    public void An_outbreak_that_is_over_has_its_final_size(double end)
    {
        Solved row = One(Model(Outbreak, FirstCases, end));
        Assert.Equal(("steady", "neutral"), (row.Regime, row.Label("stability")));
        double s = row["s_equilibrium"];
        Assert.Equal(1.5 * (s - 1), Math.Log(s / 0.999), 3e-8);
        row.Near("r_equilibrium", 1 - s, 3e-8);
    }

    [Theory]
    [InlineData("F * P")]
    [InlineData("F * P * (1 + 0.5 * cos(t))")]
    public void A_running_total_changes_no_verdict(string gain)
    {
        Solved row = One(Model(
            $"N = N * (1 - N / 6) - N * P / (1 + N); P = N * P / (1 + N) - (0.3 + F) * P; Y = {gain}",
            "N = 1; P = 1; Y = 0", 2000, "transient = 1000\n[parameters]\nF = 0.5"));
        Assert.Equal(("steady", "stable", double.NaN), (row.Regime, row.Label("stability"), row["Y_equilibrium"]));
        row.Near("N_equilibrium", 4, 1e-9);
        row.Near("eigenvalue_real", -0.2, 1e-7);
    }
}
