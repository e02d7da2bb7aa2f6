using ParamSweep.Kernels;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Kernels;

public sealed class ExtinctionTests
{
    private const string LotkaVolterra = "x = x - x*y; y = x*y - y";
    private const string Threshold = "[extinction]\nthreshold = 1e-3\n";

    public static IEnumerable<object[]> Solvers =>
        from device in new[] { "cpu", "ilgpu-cpu" }
        from solver in new[] { "solver.step=0.01", "solver.tolerance=1e-9" }
        select new object[] { device, solver };

    [Fact]
    public void A_population_absent_from_the_start_is_extinct_at_time_0()
    {
        Solved row = One(Model(LotkaVolterra, "x = 1; y = 0", 5, Threshold));
        Assert.Equal(
            (1, 0, 1, "y"), (row["extinct"], row["extinction_time"], row["survivors"], row.Label("first_extinct")));
    }

    [Theory]
    [InlineData("record")]
    [InlineData("remove")]
    [InlineData("stop")]
    public void A_step_that_drives_a_population_negative_is_failure_not_extinction(string action)
    {
        Solved row = One(
            Model(LotkaVolterra, "x = 50; y = 1", 50, $"{Threshold}action = '{action}'\n[solver]\nstep = 0.5"));
        Assert.Equal(("failed", Failure.StepTooLarge, double.NaN), (row.Regime, row.Failure, row["extinct"]));
    }

    [Fact]
    public void Negative_starts_fail_and_the_other_rows_go_on() => Assert.All(
        All(Model(LotkaVolterra, "x = { from = -1, to = 1, count = 21 }; y = 1", 20, Threshold)),
        row => Assert.Equal(row["x_initial"] < 0 ? Failure.NegativeStart : Failure.None, row.Failure));

    [Theory]
    [MemberData(nameof(Solvers))]
    public void A_removed_species_never_returns_and_the_others_go_on(string device, string solver)
    {
        // Left alone, x would recover after t = 10. y adds up x until it is removed.
        string model =
            Model("x = if(t < 10, -x, x); y = x; z = 1", "x = 1; y = 1; z = 1", 20, $"{Threshold}action = 'remove'");
        Solved row = One(model, device, solver);
        row.Near("extinction_time", Math.Log(1000), 1e-7);
        Assert.Equal((0, 0, 2), (row["x_final"], row["x_min"], row["survivors"]));
        row.Near("y_final", 1.999, 1e-8);
        row.Near("z_final", 21, 1e-10);
        row.Near("x_mean", 0.999 / 20, 1e-8);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void Stop_ends_each_row_at_its_own_crossing(string device, string solver)
    {
        string model = Model("x = -k*x", "x = 1", 10,
            $"{Threshold}action = 'stop'\n[parameters]\nk = {{ from = 0.7, to = 2, count = 77 }}");
        Assert.All(All(model, device, 50, solver), row =>
        {
            Assert.Equal("extinct", row.Regime);
            row.Near("end_time", Math.Log(1000) / row["k"], 1e-6);
            row.Near("x_final", 1e-3, 1e-10);
            row.Near("x_mean", 0.999 / Math.Log(1000), 1e-7);
        });
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void A_population_that_decays_past_the_smallest_number_is_0_and_no_survivor(string device, string solver)
    {
        Solved row = One(Model("x = -x", "x = 1", 2000, Threshold), device, solver);
        Assert.Equal(("steady", 0, 0), (row.Regime, row["x_final"], row["survivors"]));
    }

    [Fact]
    public void A_trough_too_deep_for_the_precision_is_failure() => Assert.Equal(
        Failure.Underflow, One(Model(LotkaVolterra, "x = 120; y = 1", 300, "[solver]\nprecision = 'single'")).Failure);
}
