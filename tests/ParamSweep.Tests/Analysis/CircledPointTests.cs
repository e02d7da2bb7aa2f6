using ParamSweep.Devices;
using ParamSweep.Input;
using ParamSweep.Sweeps;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Analysis;

/// <summary>
/// Fixed points that Newton's method does not simply fall into. Each is held to its value both in the verdict program
/// and on the host.
/// </summary>
public sealed class CircledPointTests
{
    [Theory]
    [InlineData(0, 0.7, 0.1)]
    [InlineData(0.5, 0.4, 1.5)]
    public void A_cycle_under_group_defence_has_the_focus_within_it_and_not_the_saddle(double b, double m, double start)
    {
        string feeding = $"N / (1 + {b} * N + 0.3 * N ^ 2)";
        string model = Model($"N = N * (1 - N / 4) - P * {feeding}; P = P * ({feeding} - {m})",
            $"N = 1; P = {start}", 1500, "transient = 700");

        // The predator breaks even at the two roots of a quadratic, and the lesser is the focus.
        double half = (1 / m - b) / 0.6;
        double prey = half - Math.Sqrt(half * half - 1 / 0.3);
        Assert.All(BothWays(model), row =>
        {
            Assert.Equal(("periodic", "focus"), (row.Regime, row.Label("equilibrium_type")));
            row.Near("N_equilibrium", prey, 1e-12);
            row.Near("P_equilibrium", prey * (1 - prey / 4) / m, 1e-12);
        });
    }

    // Wilson-Cowan, a predator with immigrants, a repressilator and the Oregonator. SciPy gave the first and third
    // points, and the others are closed forms.
    [Theory]
    [InlineData(
        "x = 1 / (1 + exp(4 - 16 * x + 12 * y)) - x; y = (1 / (1 + exp(7 - 15 * x + 3 * y)) - y) / 0.7",
        "x = 0.5; y = 0.4", 0.47392396992)]
    [InlineData(
        "x = x * (1 - x / 8) - x * y / (1 + x); y = 1e-18 + y * (0.5 * x / (1 + x) - 0.3)", "x = 1; y = 1", 1.5)]
    [InlineData(
        "x = 75 / (1 + z ^ 4) - x; y = 75 / (1 + x ^ 4) - y; z = 75 / (1 + y ^ 4) - z",
        "x = 2; y = 1; z = 1", 2.35634855909)]
    [InlineData(
        "x = (8e-4 * y - x * y + x * (1 - x)) / 0.04; y = (0.68 * z - 8e-4 * y - x * y) / 4e-4; z = x - z",
        "x = 0.1; y = 0.1; z = 0.1", 0.32335640445)]
    public void A_wide_cycle_has_the_point_within_it(string equations, string starts, double expected) => Assert.All(
        BothWays(Model(equations, starts, 600, "transient = 300\n[solver]\nmethod = 'auto'")),
        row =>
        {
            Assert.Equal(("periodic", "unstable"), (row.Regime, row.Label("stability")));
            row.Near("x_equilibrium", expected, 1e-9);
        });

    [Theory]
    [InlineData("x = x * (1 - x) - 0.25", "x = 1", 100, 0.5)]
    [InlineData("x = x * (1 - x) - 0.25", "x = 1", 1e6, 0.5)]
    [InlineData("x = y * x ^ 2 - 0.45 * x; y = 0.9 - y - y * x ^ 2", "x = 3; y = 1", 1000, 1)]
    public void A_point_exactly_on_a_fold_is_neutral(string equations, string starts, double end, double expected) =>
        Assert.All(BothWays(Model(equations, starts, end)), row =>
        {
            Assert.Equal(("neutral", "non-hyperbolic"), (row.Label("stability"), row.Label("equilibrium_type")));
            row.Near("x_equilibrium", expected, 1e-7);
        });

    [Fact]
    public void A_point_just_short_of_a_fold_is_stable() => Assert.All(
        BothWays(Model("x = x * (1 - x) - 0.25 + 1e-10", "x = 1", 100)),
        row => row.Near("eigenvalue_real", -2e-5, 1e-10));

    [Fact]
    public void A_population_may_rest_thirty_decades_under_its_start() => Assert.All(
        BothWays(Model("x = 0.01 * x * log(1 / x) - 0.7 * x", "x = 1", 30000)),
        row =>
        {
            Assert.Equal("steady", row.Regime);
            row.Near("x_equilibrium", Math.Exp(-70), 1e-9 * Math.Exp(-70));
            row.Near("eigenvalue_real", -0.01, 1e-10);
        });

    private static Solved[] BothWays(string model)
    {
        Sweep sweep = SweepReader.Parse(model, "test");
        using Device device = DeviceChoice.Open("cpu", sweep.Solver.Precision);
        return [All(sweep, device)[0], All(sweep, device, judgesOnHost: true)[0]];
    }
}
