using ParamSweep.Kernels;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Kernels;

public sealed class SteppingTests
{
    public static TheoryData<string> Devices => Solved.Devices;

    [Theory]
    [MemberData(nameof(Devices))]
    public void Each_method_has_its_order(string device)
    {
        // Nonlinear and forced, with x = 1 / (1.25 - sin t).
        string model = Model("x = x^2 * cos(t)", "x = 0.8", 1);
        foreach ((string method, int order) in new[] { ("euler", 1), ("midpoint", 2), ("rk4", 4), ("dopri5", 5),
            ("rosenbrock", 4) })
        {
            double Error(double h) =>
                One(model, device, $"solver.method={method}", $"solver.step={h}")["x_final"] - 1 / (1.25 - Math.Sin(1));

            // Dormand and Prince made their leading error term small, so it takes shorter steps to dominate.
            double step = method == "dopri5" ? 0.008 : 0.02;
            Assert.InRange(Math.Log2(Error(step) / Error(step / 2)), order - 0.2, order + 0.2);
        }
    }

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(0.3, 0.1)]
    public void A_row_ends_exactly_at_the_end_time(double end, double step)
    {
        Solved row = One(Model("x = 1", "x = 0", end, $"transient = 0.05\n[solver]\nstep = {step}"));
        Assert.Equal(end, row["end_time"]);
        row.Near("x_final", end, 1e-15);
        row.Near("x_min", 0.05, 1e-15);
        row.Near("x_mean", (0.05 + end) / 2, 1e-15);
    }

    [Fact]
    public void Rounding_adds_no_step() =>
        One(Model("x = x", "x = 1", 0.3, "[solver]\nmethod = 'euler'\nstep = 0.1"))
            .Near("x_final", 1.1 * 1.1 * 1.1, 1e-15);

    [Fact]
    public void A_long_forced_run_in_single_precision_stays_in_phase()
    {
        const double End = 300000;
        string settings =
            "[solver]\nstep = 0.01\nprecision = 'single'\n[summaries]\nerror = false\ncycle = false\nrange = false";
        One(Model("x = cos(t) - x", "x = 0.5", End, settings))
            .Near("x_final", (Math.Cos(End) + Math.Sin(End)) / 2, 0.02);
    }

    [Theory]
    [MemberData(nameof(Devices))]
    public void The_clock_runs_on_over_many_launches(string device) =>
        One(Model("x = cos(t)", "x = 0", 200, "[solver]\nstep = 0.01"), device).Near("x_final", Math.Sin(200), 1e-10);

    [Fact]
    public void Each_row_starts_from_its_own_derived_value() => Assert.All(
        All(Model("x = 0", "x = '2 * D'", 1, "[parameters]\nD = [1, 2, 5]")), row =>
            Assert.Equal(2 * row["D"], row["x_final"]));

    [Fact]
    public void Rows_past_the_stability_limit_fail_and_error_control_gets_them_right()
    {
        string model = Model("x = -k * x", "x = 1", 0.5, "[parameters]\nk = { from = 1, to = 1000, count = 112 }");
        foreach (Solved row in All(model, overrides: "solver.step=0.01").Where(row => row["k"] is < 150 or > 278))
        {
            Assert.Equal(row["k"] > 278 ? Failure.StepTooLarge : Failure.None, row.Failure);
        }

        Assert.All(All(model), row => row.Near("x_final", Math.Exp(-row["k"] / 2), 1e-5 * Math.Exp(-row["k"] / 2)));
    }

    [Fact]
    public void A_stiff_row_runs_out_of_explicit_steps_but_not_of_implicit_ones()
    {
        string model = Model("x = -1e8 * (x - cos(t)) - sin(t)", "x = 1", 10, "[solver]\nmax_steps = 100000");
        Assert.Equal(Failure.OutOfSteps, One(model).Failure);
        One(model, overrides: "solver.method=rosenbrock").Near("x_final", Math.Cos(10), 1e-6);
    }

    [Fact]
    public void Error_control_crosses_a_switch_from_rest() =>
        One(Model("x = heav(t - 1)", "x = 0", 3)).Near("x_final", 2, 1e-6);

    [Theory]
    [InlineData("double", 1e-15)]
    [InlineData("single", 6e-7)]
    public void Functions_are_good_to_a_few_units_in_the_last_place(string precision, double slack)
    {
        (string Text, Func<double, double> Exact)[] functions =
        [
            ("exp(p)", Math.Exp), ("log(abs(p))", p => Math.Log(Math.Abs(p))), ("sin(p)", Math.Sin),
            ("cos(p)", Math.Cos),
            ("tan(p)", Math.Tan), ("atan(p)", Math.Atan), ("sinh(p)", Math.Sinh), ("cosh(p)", Math.Cosh),
            ("tanh(p)", Math.Tanh),
            ("abs(p)^p", p => Math.Pow(Math.Abs(p), p)),
        ];
        string model = Model(
            string.Join(';', functions.Select((_, i) => $"x{i} = 0")),
            string.Join(';', functions.Select((function, i) => $"x{i} = '{function.Text}'")),
            1,
            $"[parameters]\np = {{ from = -15.984375, to = 16, step = 0.03125 }}\n"
            + $"[solver]\nstep = 1\nprecision = '{precision}'");
        foreach (Solved row in All(model).Concat(All(model, "ilgpu-cpu")))
        {
            for (int i = 0; i < functions.Length; i++)
            {
                row.Near($"x{i}_final", functions[i].Exact(row["p"]), slack * Math.Abs(functions[i].Exact(row["p"])));
            }
        }
    }
}
