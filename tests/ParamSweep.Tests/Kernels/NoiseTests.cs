using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using ParamSweep.Input;

namespace ParamSweep.Tests.Kernels;

/// <summary>
/// Noisy models against their known laws. The seed is fixed, and a mean may be 4 standard errors off.
/// </summary>
public class NoiseTests
{
    [Fact]
    public void Additive_noise_has_weak_order_two()
    {
        // The stationary variance of this Ornstein-Uhlenbeck process is 1/2.
        double[] errors = [.. ((double[])[1, 0.5]).Select(step => 0.5
            - Run(Model("x = -x", "x = 1", "x = 0", 6, step), 150_000).Average(row => Math.Pow(row["x_final"], 2)))];

        Assert.InRange(Math.Log2(errors[0] / errors[1]), 1.6, 2.3);
    }

    [Fact]
    public void Noise_of_any_other_shape_has_weak_order_one()
    {
        // Here the mean square is exp(t) - 1.
        double[] errors = [.. ((double[])[0.5, 0.25]).Select(step => Math.E - 1
            - Run(Model("x = 0", "x = 'sqrt(1 + x^2)'", "x = 0", 1, step), 60_000)
                .Average(row => Math.Pow(row["x_final"], 2)))];

        Assert.InRange(Math.Log2(errors[0] / errors[1]), 0.55, 1.2);
    }

    [Fact]
    public void Without_noise_the_method_is_left()
    {
        Solved row = Solved.One(
            Model("N = N * (1 - N)", "N = 's * sqrt(N)'", "N = 0.1", 4, 0.1, "[parameters]\ns = [0]"));

        row.Near("N_final", 1 / (1 + 9 * Math.Exp(-4)), 1e-7);
        row.Near("N_mean", Math.Log(0.9 + 0.1 * Math.Exp(4)) / 4, 1e-7);
    }

    [Fact]
    public void Shared_processes_keep_their_correlation_through_split_steps()
    {
        const string Noise = "x = { w = '0.3 * x' }; y = { w = '0.3 * y', v = 'sqrt(0.16 * y^2)' }; z = { u = 2 }";
        const string Events = "[[events]]\nrate = 3\nset = { x = 'x' }";
        List<Solved> rows = Run(Model("x = 0; y = 0; z = 0", Noise, "x = 1; y = 1; z = 0", 1, 0.5, Events), 20_000);
        double[] x = [.. rows.Select(row => Math.Log(row["x_final"]))];
        double[] y = [.. rows.Select(row => Math.Log(row["y_final"]))];

        Assert.Equal(0.6, Correlation.Pearson(x, y), 0.02);
        Assert.Equal(0, Correlation.Pearson(x, rows.Select(row => row["z_final"])), 0.03);
        HasMean(-0.125, y);
        HasMean(4, rows.Select(row => Math.Pow(row["z_final"], 2)));
        HasMean(Normal.CDF(0, 2, -4), rows.Select(row => row["z_final"] < -4 ? 1.0 : 0));
    }

    [Theory]
    [InlineData("record", "double")]
    [InlineData("remove", "single")]
    [InlineData("stop", "double")]
    public void Crossings_between_steps_are_counted(string action, string precision)
    {
        string extinction = $"[extinction]\nthreshold = 10\naction = '{action}'";
        string model = Model("N = 0.02 * N", "N = '0.4 * N'", "N = 100", 20, 4, extinction);
        List<Solved> rows = Run(model, 20_000, $"solver.precision={precision}");

        // The inverse Gaussian law. With five steps, many crossings fall between their ends.
        HasMean(0.41006, rows.Select(row => row["extinct"]));
        Assert.All(rows, row => Assert.Equal(row["extinct"] == 1, row["N_min"] <= 10));
        Assert.All(rows, row => Assert.True(row.Regime is "unsettled" or "extinct" && double.IsNaN(row["period"])));
    }

    [Fact]
    public void Zero_absorbs_Fellers_diffusion()
    {
        List<Solved> rows = Run(Model("N = 0.1 * N", "N = 'sqrt(N)'", "N = 3", 10, 0.1), 10_000);

        HasMean(Math.Exp(-0.6 / (1 - Math.Exp(-1))), rows.Select(row => row["N_final"] == 0 ? 1.0 : 0));
        HasMean(3 * Math.E, rows.Select(row => row["N_final"]));
        Assert.All(rows, row => Assert.True(row["N_min"] >= 0));
    }

    [Fact]
    public void An_inflow_decides_whether_zero_is_reached()
    {
        const string More = "[parameters]\na = [0.1, 0.6]\n[extinction]\nthreshold = 0";
        List<Solved> rows = Run(Model("N = a", "N = 'sqrt(N)'", "N = 1", 2, 0.01, More), 4000);

        // The first passage of a squared Bessel process is the reciprocal of a gamma variable.
        HasMean(1 - Gamma.CDF(0.8, 1, 1), rows.Take(4000).Select(row => row["extinct"]));
        Assert.All(rows.Skip(4000), row => Assert.Equal(0, row["extinct"]));
    }

    [Fact]
    public void An_allele_is_fixed_with_Kimuras_chance()
    {
        List<Solved> rows = Run(Model("p = p - p^2", "p = 'sqrt(p - p^2)'", "p = 0.3", 15, 0.02), 4000);

        Assert.All(rows, row => Assert.True(row["p_final"] is 0 or 1));
        HasMean((1 - Math.Exp(-0.6)) / (1 - Math.Exp(-2)), rows.Select(row => row["p_final"]));
    }

    [Fact]
    public void Immigration_and_death_have_Poissons_moments()
    {
        List<Solved> rows = Run(Model("N = 2 - N", "N = 'sqrt(2 + N)'", "N = 0", 10, 0.1), 10_000);

        Assert.All(rows, row => Assert.True(row["N_min"] >= 0));
        HasMean(2, rows.Select(row => row["N_final"]));
        HasMean(2, rows.Select(row => Math.Pow(row["N_final"] - 2, 2)));
    }

    [Fact]
    public void An_epidemic_keeps_its_total()
    {
        const string Noise = "S = { a = '-sqrt(S * I / 5e3)' }; I = { a = 'sqrt(S * I / 5e3)', b = '-sqrt(I)' }; "
            + "R = { b = 'sqrt(I)' }";
        const string Extinction = "[extinction]\nthreshold = { I = 1 }\naction = 'stop'";
        List<Solved> rows = Run(
            Model("S = -S * I / 5e3; I = S * I / 5e3 - I; R = I", Noise, "S = 9998; I = 2; R = 0", 6, 0.04, Extinction),
            5000);

        HasMean(Math.Exp(-2.0 / 3), rows.Select(row => row["extinct"]));
        Assert.All(rows, row => Assert.Equal(1e4, row["S_final"] + row["I_final"] + row["R_final"], 1e-6));
    }

    [Fact]
    public void A_switch_that_noise_keeps_crossing_fails_no_row()
    {
        List<Solved> rows = Run(Model("x = -sign(x)", "x = 1", "x = 0", 12, 0.02), 4000);

        // The stationary law is Laplace's.
        HasMean(0.5, rows.Select(row => Math.Abs(row["x_final"])));
    }

    [Fact]
    public void A_population_that_noise_drives_down_is_not_taken_to_recover()
    {
        List<Solved> rows = Run(Model("N = 0.1 * N", "N = 'N'", "N = 1", 3000, 1), 8);

        Assert.All(rows, row => Assert.Equal(0, row["N_final"]));
    }

    [Fact]
    public void Draws_depend_on_neither_the_device_nor_the_order_of_keys()
    {
        const string More = "[extinction]\nthreshold = 0.5\n[sampling]\nreplicates = 9";
        string written = Model("N = 0", "N = { a = 'sqrt(N)', b = '0.3 * N' }", "N = 1", 1, 0.1, More);
        string reordered = Model("N = 0", "N = { b = '0.3 * N', a = 'sqrt(N)' }", "N = 1", 1, 0.1, More);

        foreach ((Solved one, Solved other) in Solved.All(written, "cpu", 2).Zip(Solved.All(reordered, "ilgpu-cpu")))
        {
            other.Near("N_final", one["N_final"], 1e-10);
            Assert.Equal(one["extinct"], other["extinct"]);
        }
    }

    [Theory]
    [InlineData("solver.step=none", "needs solver.step")]
    [InlineData("solver.method=auto", "no Taylor series")]
    [InlineData("solver.tolerance=1e-6", "bias the draws")]
    [InlineData("time.until=settled", "never settles")]
    [InlineData("summaries.lyapunov=true", "not worked out")]
    [InlineData("noise.M=1", "is not a key")]
    [InlineData("noise.N=0:1:5", "cannot be swept in place")]
    [InlineData("noise.N=1,2", "must be a formula")]
    public void What_cannot_be_done_is_refused(string setting, string cause)
    {
        string text = Model("N = -N", "N = 1", "N = 1", 1, 0.1);

        Assert.Contains(cause, Assert.Throws<InputException>(() => SweepReader.Parse(text, "test", [setting])).Message);
    }

    private static string Model(string rates, string noise, string starts, double end, double step, string more = "") =>
        Solved.Model(rates, starts, end, $"[noise]\n{noise.Replace(';', '\n')}\n[solver]\nstep = {step}\n{more}");

    private static List<Solved> Run(string text, int replicates, params string[] settings) =>
        Solved.All(text, "cpu", 4096, [$"sampling.replicates={replicates}", .. settings]);

    private static void HasMean(double expected, IEnumerable<double> sample)
    {
        double[] values = [.. sample];
        Assert.Equal(expected, values.Average(), 4 * values.StandardDeviation() / Math.Sqrt(values.Length));
    }
}
