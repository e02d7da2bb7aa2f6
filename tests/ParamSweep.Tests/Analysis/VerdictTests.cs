using CsCheck;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Analysis;

public sealed class VerdictTests
{
    private const string LotkaVolterra = "x = x - x*y; y = x*y - y";
    private const string Threshold = "[extinction]\nthreshold = 1e-3";
    private const string Oscillator = "x = y; y = -x";
    private const string Lyapunov = "[summaries]\nlyapunov = true";

    [Fact]
    public void Lotka_Volterra_is_a_neutral_cycle_with_one_period_at_any_step()
    {
        Solved fine = One(Model(LotkaVolterra, "x = 3; y = 1", 50, "[solver]\nstep = 0.01"));
        Solved coarse = One(Model(LotkaVolterra, "x = 3; y = 1", 50, "[solver]\nstep = 0.05"));
        Assert.Equal(("periodic", "neutral", "center"),
            (coarse.Regime, coarse.Label("stability"), coarse.Label("equilibrium_type")));
        coarse.Near("period", fine["period"], 1e-5 * fine["period"]);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-5)]
    [InlineData(1e-8)]
    public void A_slowly_damped_spiral_is_not_periodic(double damping) =>
        Assert.Equal("unsettled", One(Model($"x = x - x*y - {damping}*x^2; y = x*y - y", "x = 2; y = 1", 200)).Regime);

    [Theory]
    [InlineData("true")]
    [InlineData("false")]
    public void An_alternation_that_is_dying_away_is_not_called_never_repeating(string lyapunov)
    {
        // The cycle in x and y is exact, and the one in u and v, of twice its period, decays into it through z.
        string equations = $"{Oscillator}; z = x - z + u; u = 0.5*v - 0.001*u; v = -0.5*u - 0.001*v";
        string settings = $"[summaries]\nlyapunov = {lyapunov}";
        Assert.Equal("unsettled", One(Model(equations, "x = 1; y = 0; z = 0; u = 0.1; v = 0", 2000, settings)).Regime);
    }

    [Fact]
    public void A_period_doubling_cascade_holds_no_torus() => Assert.DoesNotContain("quasiperiodic", All(
        "model = 'three-species-chaos'\n[parameters]\nalpha = { from = 0.8, to = 1.6, count = 400 }\n"
        + "[time]\nend = 8000\ntransient = 3000\n[summaries]\nlyapunov = true").Select(row => row.Regime));

    [Fact]
    public void The_Lorenz_attractor_is_chaotic_from_any_start() => Assert.All(
        All(Model(Lorenz(28), "x = { from = 1, to = 2, count = 200 }; y = 1; z = 1", 250, Lyapunov)),
        row => Assert.Equal("chaotic", row.Regime));

    [Fact]
    public void A_chaotic_transient_that_ends_well_inside_the_window_is_not_chaotic()
    {
        // Under rho = 24.06 the chaos ends in a slow spiral round a focus, in one wing.
        const string Starts = "x = { from = 1, to = 5, count = 400 }; y = 1; z = 20";
        List<Solved> whole = All(Model(Lorenz(23), Starts, 200, Lyapunov));
        List<Solved> late = All(Model(Lorenz(23), Starts, 200, Lyapunov), overrides: "time.transient=130");
        Solved[] ended = [.. whole.Where((row, i) => row["lyapunov"] > 0.2 && late[i]["x_min"] * late[i]["x_max"] > 0)];
        Assert.NotEmpty(ended);
        Assert.DoesNotContain("chaotic", ended.Select(row => row.Regime));
    }

    [Fact]
    public void A_cycle_caught_beside_a_saddle_is_not_steady() =>
        Assert.Equal("unsettled", One(Model(LotkaVolterra, "x = 80; y = 1", 40)).Regime);

    [Fact]
    public void A_period_that_divides_a_launch_is_found()
    {
        Solved row = One(Model("x = 2*pi*y; y = -2*pi*x", "x = 1; y = 0", 40, "[solver]\nstep = 0.00390625"));
        row.Near("period", 1, 1e-7);
        row.Near("y_lag", 0.75, 1e-6);
    }

    [Fact]
    public void The_period_of_sixteen_peaks_is_found_from_two_and_a_half_cycles()
    {
        Solved row = One(Model("x = 16*cos(16*t) + 0.5*cos(t); y = cos(t)", "x = 0; y = 0", 5 * Math.PI));
        row.Near("period", 2 * Math.PI, 1e-5);
        Assert.Equal(16, row["peaks_per_period"]);
    }

    [Theory]
    [InlineData("true", "quasiperiodic")]
    [InlineData("false", "irregular")]
    public void Two_unrelated_frequencies_never_repeat(string lyapunov, string regime) =>
        Assert.Equal(regime, One(Model(
            $"{Oscillator}; u = sqrt(2)*v; v = -sqrt(2)*u", "x = 1; y = 0; u = 1; v = 0", 1000,
            $"[summaries]\nlyapunov = {lyapunov}")).Regime);

    [Theory]
    [InlineData("solver.tolerance=1e-8")]
    [InlineData("solver.step=0.001")]
    public void A_blow_up_is_divergence_with_no_exponent(string solver)
    {
        Solved row = One(Model("x = x^2", "x = 1", 2, Lyapunov), "cpu", solver);
        Assert.Equal(("diverged", double.NaN), (row.Regime, row["lyapunov"]));
        row.Near("end_time", 1, 1e-2);
    }

    [Fact]
    public void An_unstable_step_is_not_divergence_even_with_the_error_summary_off() => Assert.Equal(
        "failed", One(Model("x = -1000*x", "x = 1", 1, "[solver]\nstep = 0.01\n[summaries]\nerror = false")).Regime);

    [Fact]
    public void Lotka_Volterra_troughs_match_the_conserved_quantity()
    {
        string axes = "[parameters]\na = { from = 0.2, to = 2, count = 12 }\ng = { from = 0.2, to = 2, count = 12 }";
        Assert.All(All(Model("x = a*x - 0.5*x*y; y = 0.3*x*y - g*y", "x = 10; y = 5", 300, $"{axes}\n{Threshold}")),
            row =>
        {
            // At the prey's trough y = a / 0.5. A relative error e there changes the quantity by about g e.
            (double a, double g) = (row["a"], row["g"]);
            double Quantity(double x, double y) => 0.3 * x - g * Math.Log(x) + 0.5 * y - a * Math.Log(y);
            Assert.Equal(Quantity(10, 5), Quantity(row["x_min"], a / 0.5), 1e-5 * g);
            Assert.Equal(Quantity(10, 5), Quantity(g / 0.3, row["y_min"]), 1e-5 * a);
            Assert.Equal("periodic", row.Regime);

            // The orbit reaches the threshold if it encloses the nearest point of either threshold line.
            bool falls = Quantity(10, 5) >= Math.Min(Quantity(1e-3, a / 0.5), Quantity(g / 0.3, 1e-3));
            Assert.Equal(falls ? 1 : 0, row["extinct"]);
        });
    }

    [Fact]
    public void No_row_is_on_the_wrong_side_of_the_Hopf_line()
    {
        int Unsettled(double end)
        {
            List<Solved> rows = All(Model(
                "x = x*(1 - x/K) - x*y/(1 + x); y = 0.5*x*y/(1 + x) - m*y",
                "x = 1; y = 1",
                end,
                "[parameters]\nK = { from = 1.51, to = 4, count = 40 }\nm = { from = 0.15, to = 0.25, count = 8 }"));
            Assert.All(rows, row =>
            {
                bool stable = row["K"] < (0.5 + row["m"]) / (0.5 - row["m"]);
                Assert.Equal(stable ? "stable" : "unstable", row.Label("stability"));
                Assert.Contains(row.Regime, new[] { "unsettled", stable ? "steady" : "periodic" });
            });
            return rows.Count(row => row.Regime == "unsettled");
        }

        Assert.True(Unsettled(8000) < Unsettled(1000) / 2);
    }

    [Fact]
    public void No_choice_of_units_changes_a_verdict() => Gen.Select(Gen.Double[-9, 9], Gen.Double[-9, 9]).Holds(
        12,
        (size, pace) => Units_change_no_verdict(Math.Pow(10, size), Math.Pow(10, pace)));

    [Theory]
    [InlineData(1e-9, 1e9)]
    [InlineData(1e9, 1e-9)]
    public void Units_change_no_verdict(double size, double pace)
    {
        string model = Model(
            "x = c*(x*(1 - x/(K*s)) - x*y/(s + x)); y = c*(0.5*x*y/(s + x) - 0.2*y)",
            "x = 's'; y = 's'",
            1500 / pace,
            $"[parameters]\nK = [0.5, 2, 2.3, 3, 8]\ns = {size}\nc = {pace}");
        Assert.Equal(["steady", "steady", "unsettled", "periodic", "periodic"], All(model).Select(row => row.Regime));
    }

    private static string Lorenz(double rho) => $"x = 10*(y - x); y = x*({rho} - z) - y; z = x*y - 8/3*z";
}
