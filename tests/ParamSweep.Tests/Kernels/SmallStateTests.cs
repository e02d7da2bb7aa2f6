using ParamSweep.Kernels;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Kernels;

/// <summary>States that keep their sign are followed however small they get, whatever their formulas prove.</summary>
public sealed class SmallStateTests
{
    private const string SinglePrecision = "[solver]\nprecision = 'single'\n";

    // The values for the epidemics are SciPy's, from the equations for the logarithms.
    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void A_seasonal_epidemic_keeps_its_trough(string device)
    {
        Solved row = One(Model(Seasonal(0.3), "S = 0.12; E = 0.001; I = 0.001", 6), device);
        row.Near("I_min", 3.35807e-17, 1e-21);
        row.Near("I_final", 5.71097e-4, 1e-7);
        row.Near("I_max", 0.0121476, 1e-6);
    }

    [Fact]
    public void A_seasonal_epidemic_has_its_true_period()
    {
        Solved row = One(Model(Seasonal(0.44), "S = 0.06; E = 0.001; I = 0.001", 1000, "transient = 900"));
        Assert.Equal("periodic", row.Regime);
        row.Near("period", 6, 6e-5);
        row.Near("I_min", 1.22552e-20, 1e-23);
    }

    [Fact]
    public void A_range_that_defeats_proof_does_not_change_the_other_rows()
    {
        List<Solved> rows = All(Model(
            "S = 0.02 - 0.02*S - (1 - u)*1200*S*I; E = (1 - u)*1200*S*I - 35.86*E; I = 35.84*E - 100.02*I",
            "S = 0.06; E = 0.001; I = 0.001", 50, "[parameters]\nu = [0.4, 0.5, 1.01]"));
        rows[0].Near("I_min", 5.29148e-20, 5e-24);
        rows[1].Near("I_min", 1.69383e-28, 2e-32);
    }

    [Theory]
    [InlineData("cpu", "rk4")]
    [InlineData("cpu", "rosenbrock")]
    [InlineData("ilgpu-cpu", "rk4")]
    public void A_state_that_underflows_while_it_is_still_fed_does_not_stop_the_row(string device, string method)
    {
        // z falls as the square of x, and so is too small to hold from t = 339 on.
        string solver = $"[solver]\nmethod = '{method}'\nmax_steps = 200000";
        Solved row = One(Model("x = -x; z = x * x - 3 * z", "x = 1; z = 1", 400, solver), device);
        Assert.Equal("steady", row.Regime);
        row.Near("x_final", Math.Exp(-400), 1e-4 * Math.Exp(-400));
        row.Near("z_final", 0, 0);
    }

    [Fact]
    public void A_chain_of_nearly_equal_decays_stays_at_zero()
    {
        string chain = "a = -1.001 * a; b = 1.001 * a - 1.0001 * b; c = 1.0001 * b - c";
        Solved row = One(Model(chain, "a = 3; b = 0; c = 0", 1e5, "[solver]\nmethod = 'auto'"));
        Assert.Equal("steady", row.Regime);
        row.Near("eigenvalue_real", -1, 1e-12);
    }

    [Theory]
    [InlineData("rk4")]
    [InlineData("dopri5")]
    public void The_exponent_of_a_row_at_rest_needs_no_tiny_steps(string method)
    {
        string more = $"[solver]\nmethod = '{method}'\nmax_steps = 100000\n[summaries]\nlyapunov = true";
        One(Model("x = x * (1 - x)", "x = 1", 1000, more)).Near("lyapunov", -1, 1e-7);
    }

    [Theory]
    [InlineData("", 600, 1e-5)]
    [InlineData(SinglePrecision, 60, 1e-3)]
    public void Negative_states_keep_their_digits_too(string solver, double end, double accuracy)
    {
        Solved row = One(Model("x = y - 2*x; y = x - 2*y", "x = -1; y = -1", end, solver));
        row.Near("x_final", -Math.Exp(-end), accuracy * Math.Exp(-end));
    }

    [Fact]
    public void A_state_that_starts_at_0_is_followed_from_a_trickle()
    {
        double expected = 1e-25 * (Math.Exp(50) - Math.Exp(-0.05)) / 1.001;
        List<Solved> rows =
            All(Model("s = -0.001*s; x = k*1e-25*s + x", "s = 1; x = 0", 50, "[parameters]\nk = [1, -1]"));
        Assert.All(rows, row => row.Near("x_final", row["k"] * expected, 1e-6 * expected));
    }

    [Fact]
    public void Rounding_noise_and_touching_0_do_not_stall_the_step()
    {
        Solved row = One(Model(
            "y = 1 - y; x = 3*y*y - 3*y - x; w = sin(t)^2 + cos(t)^2 - 1; v = sin(t)",
            "y = 2; x = 1; w = 0; v = 0", 100, "[solver]\nmax_steps = 20000"));
        row.Near("x_final", 0, 1e-13);
        row.Near("w_final", 0, 1e-13);
        row.Near("v_final", 1 - Math.Cos(100), 1e-7);
    }

    [Fact]
    public void A_running_total_may_pass_the_bound() =>
        One(Model("N = N*(1 - N); Y = 1e13*N", "N = 0.5; Y = 0", 100)).Near("Y_final", 1e13 * (100 - Math.Log(2)), 1e8);

    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void An_infection_that_underflows_fails_only_if_it_would_return(string device)
    {
        // The infection can invade where b is over 120. At 240 it first dips to 1e-314.
        List<Solved> rows = All(
            Model(
                "S = (1 - S)/70 - b*S*I; E = b*S*I - (180 + 1/70)*E; I = 180*E - (120 + 1/70)*I",
                "S = 0.999; E = 0; I = 0.001", 1500, $"transient = 1200\n{SinglePrecision}[parameters]\nb = [60, 240]"),
            device);
        Assert.Equal(("steady", 0), (rows[0].Regime, rows[0]["I_final"]));
        Assert.Equal(Failure.Underflow, rows[1].Failure);
    }

    [Theory]
    [InlineData("")]
    [InlineData("[solver]\nstep = 0.25\n")]
    public void A_lost_population_is_judged_by_its_growth_over_all_seasons(string solver)
    {
        // It is lost by t = 1000. After that it grows by r on average, and each step could be a whole year.
        List<Solved> rows = All(Model(
            "x = x*(r - if(t < 1000, 0.8, 0) + 0.3*cos(2*pi*t/365) - x)", "x = 0.1", 73000,
            $"transient = 36500\n{solver}[parameters]\nr = [-0.003, 0.003]"));
        Assert.Equal([Failure.None, Failure.Underflow], rows.Select(row => row.Failure));
    }

    [Fact]
    public void A_lost_chain_of_stages_is_judged_at_its_threshold_after_a_sudden_change()
    {
        // Once control ends at t = 60, the infection can invade where b is over 73.
        List<Solved> rows = All(Model(
            "E = b*I - 40*E; F = 40*E - 400*F; I = 400*F - if(t < 60, 900, 73)*I; R = 73*I - 20*R",
            "E = 0; F = 0; I = 0.01; R = 0", 3000, "transient = 1500\n[parameters]\nb = [30, 72.5, 73.5]"));
        Assert.Equal([Failure.None, Failure.None, Failure.Underflow], rows.Select(row => row.Failure));
    }

    [Fact]
    public void States_that_fade_together_at_different_rates_stay_lost()
    {
        // Under rho = 1, all of Lorenz's orbits end at the origin.
        Solved row = One(Model(
            "x = 10*(y - x); y = x*(0.5 - z) - y; z = x*y - 8/3*z", "x = -1; y = 0; z = 0", 300,
            $"transient = 200\n{SinglePrecision}step = 0.005"));
        Assert.Equal(("steady", 0), (row.Regime, row["x_final"]));
    }

    [Fact]
    public void A_lost_population_is_judged_by_what_events_do_to_it_too()
    {
        // Each year takes a factor of e, and a birth pulse gives back k.
        List<Solved> rows = All(Model(
            "x = -x", "x = 1e-294", 2000, "[parameters]\nk = [1, 3]\n[[events]]\nevery = 1\n"
                + "set = { x = 'if(t < 10, 1, k) * x' }"));
        Assert.Equal([Failure.None, Failure.Underflow], rows.Select(row => row.Failure));
    }

    [Theory]
    [InlineData("cpu", "p*(1 - p)")]
    [InlineData("ilgpu-cpu", "p*(1 - p)")]
    [InlineData("cpu", "(p - p^2)")]
    public void A_frequency_returns_from_near_1_or_the_row_fails(string device, string variance)
    {
        // The logit swings by 365 s / pi, so 1 - p falls to 8e-9 and to 7e-19.
        List<Solved> rows = All(
            Model(
                $"p = s*sin(2*pi*t/365)*{variance}", "p = 0.01", 3650,
                "transient = 1825\n[parameters]\ns = [0.2, 0.4]"),
            device);
        rows[0].Near("p_min", 0.01, 1e-7);
        Assert.Equal(Failure.RoundedToBarrier, rows[1].Failure);
    }

    [Fact]
    public void A_frequency_that_stays_fixed_keeps_its_verdict()
    {
        Solved row = One(Model("p = (0.05 + 0.1*sin(2*pi*t/365))*p*(1 - p)", "p = 0.01", 7300, "transient = 3650"));
        Assert.Equal("steady", row.Regime);
        row.Near("p_min", 1, 1e-12);
    }

    private static string Seasonal(double forcing)
    {
        string infections = FormattableString.Invariant($"1241*(1 + {forcing}*cos(2*pi*t))*S*I");
        return $"S = 0.02 - {infections} - 0.02*S; E = {infections} - 45.645*E; I = 45.625*E - 73.02*I";
    }
}
