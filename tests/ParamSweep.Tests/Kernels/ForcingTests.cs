using ParamSweep.Input;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Kernels;

public sealed class ForcingTests
{
    private const string Hill = "times = [0, 1, 2], values = [0, 2, 1]";

    /// <summary>A year of 12 whose downpour lasts only 0.1.</summary>
    private const string Year = "times = [0, 3, 3.1], values = [0.2, 9, 1]";
    private const double MeanOfYear = (3 * 0.2 + 0.1 * 9 + 8.9 * 1) / 12;
    private const double SmoothLag = 1 / 20.0 - 6 / 8e3 + 12 / 16e4;
    private const string HeldYearly = "between = 'hold'\nrepeat = 12";

    [Theory]
    [InlineData("cpu", "")]
    [InlineData("cpu", "method = 'taylor'")]
    [InlineData("cpu", "method = 'rosenbrock'")]
    [InlineData("cpu", "step = 0.013")]
    [InlineData("cpu", "precision = 'single'")]
    [InlineData("ilgpu-cpu", "")]
    public void Growth_follows_the_area_under_the_readings(string device, string solver)
    {
        string more = $"[parameters]\na = [0.5, 1]\n[solver]\n{solver}\n{Rain(Hill)}";
        foreach (Solved row in All(Model("N = a * rain * N", "N = 1", 2, more), device))
        {
            row.Near("N_final", Math.Exp(2.5 * row["a"]), 2e-6 * row["N_final"]);
        }
    }

    [Theory]
    [InlineData("cpu", "transient = 120")]
    [InlineData("cpu", "until = 'settled'")]
    [InlineData("ilgpu-cpu", "transient = 120")]
    public void A_repeating_year_gives_its_period_and_the_mean_of_its_rate(string device, string time)
    {
        Solved row = One(Model("N = N * (rain - N)", "N = 1", 240, $"{time}\n{Rain(Year, HeldYearly)}"), device);
        Assert.Equal("periodic", row.Regime);
        row.Near("period", 12, 1e-9);
        row.Near("N_mean", MeanOfYear, 1e-5);
    }

    [Fact]
    public void A_bare_step_longer_than_a_year_leaps_no_reading() =>
        One(Model("x = rain", "x = 0", 1200, $"[solver]\nmethod = 'euler'\nstep = 50\n{Rain(Year, HeldYearly)}"))
            .Near("x_final", 1200 * MeanOfYear, 1e-9);

    /// <summary>The area is that of SciPy's PchipInterpolator. A natural spline would dip below 0, and fail.</summary>
    [Theory]
    [InlineData("rk4")]
    [InlineData("auto")]
    [InlineData("rosenbrock")]
    public void A_smooth_series_stays_between_its_readings(string method)
    {
        string rain = Rain("times = [0, 1, 2, 2.5, 4, 5, 7], values = [1, 0, 0, 9, 10, 2, 0]", "between = 'smooth'");
        Solved row = One(Model("x = rain; y = sqrt(rain)", "x = 0; y = 1", 7, $"{rain}[solver]\nmethod = '{method}'"));
        row.Near("x_final", 24.642034640, 1e-6);
    }

    [Fact]
    public void A_series_that_reaches_a_level_and_stays_on_it_has_not_crossed_it()
    {
        const string Events = "[[events]]\nwhen = 'rain > 10'\nset = { spells = 'spells + 1' }\n";
        string rain = Rain("times = [0, 1, 2, 3, 4, 5, 6, 7], values = [7, 10, 13, 10, 10, 8, 10, 9]");
        Solved row = One(Model(
            "over = rain > 10; notUnder = rain >= 10; spells = 0", "over = 0; notUnder = 0; spells = 0", 7,
            Events + rain));
        row.Near("over_final", 2, 1e-9);
        row.Near("notUnder_final", 3, 1e-9);
        Assert.Equal(1, row["spells_final"]);
    }

    /// <summary>The store is under 1e-80 when the rain sets in, and has the closed form of a lag behind it.</summary>
    [Theory]
    [InlineData("linear", "rk4", 1 / 20.0 - 1 / 400.0)]
    [InlineData("smooth", "rk4", SmoothLag)]
    [InlineData("smooth", "dopri5", SmoothLag)]
    [InlineData("smooth", "rosenbrock", SmoothLag)]
    [InlineData("smooth", "taylor", SmoothLag)]
    public void A_store_that_has_all_but_dried_out_follows_the_next_rain(string between, string method, double last)
    {
        string rain =
            Rain("times = [0, 225, 226, 236, 237, 238], values = [1, 1, 0, 0, 1, 1]", $"between = '{between}'");
        string solver = $"[solver]\nmethod = '{method}'\nmax_steps = 50000";
        One(Model("x = rain - 20 * x", "x = 1", 237, rain + solver)).Near("x_final", last, 1e-8);
    }

    [Fact]
    public void An_event_and_an_output_at_a_reading_see_that_reading()
    {
        const string More = "[outputs]\nnow = 'rain'\n[[events]]\nevery = 3\nset = { x = 'x + rain' }\n";
        Solved row = One(Model("x = 0", "x = 0", 15, More + Rain(Year, HeldYearly)));
        row.Near("x_final", 9 + 1 + 1 + 0.2 + 9, 1e-12);
        Assert.Equal(9, row["now_final"]);
    }

    [Theory]
    [InlineData(HeldYearly, Year, 239, 236)]
    [InlineData("between = 'hold'", "times = [0, 90, 90.001, 100], values = [1, 9, 1, 1]", 100, 95)]
    public void Rest_between_two_readings_is_not_steady(string keys, string readings, double end, double transient)
    {
        string more = $"transient = {transient}\n[parameters]\na = [0, 1]\n{Rain(readings, keys)}";
        List<Solved> rows = All(Model("N = 50 * (1 + a * rain - N)", "N = [2, 3]", end, more));
        Assert.All(rows, row => Assert.Equal(row["a"] == 0 ? "steady" : "unsettled", row.Regime));
    }

    [Fact]
    public void A_cycle_between_two_readings_is_not_periodic()
    {
        string rain = Rain("times = [0, 100, 200], values = [2, 1, 1]", "between = 'hold'");
        string more = $"transient = 150\n[parameters]\na = [0, 1]\n{rain}";
        List<Solved> rows = All(Model("x = y; y = (1 + a * rain) * (1 - x^2) * y - x", "x = 1; y = 0", 200, more));
        Assert.Equal(["periodic", "unsettled"], rows.Select(row => row.Regime));
    }

    [Fact]
    public void A_year_that_is_given_twice_has_the_period_of_one()
    {
        string rain = Rain("times = [1, 4, 7, 10], values = [1, 2, 1, 2]", "repeat = 12");
        One(Model("N = rain - N", "N = 1", 120, $"transient = 60\n{rain}")).Near("period", 6, 1e-9);
    }

    [Fact]
    public void The_kernel_does_not_grow_with_the_readings()
    {
        static int Size(int days)
        {
            string list = string.Join(", ", Enumerable.Range(2, days));
            string text = Model("N = rain - N", "N = 1", days, Rain($"times = [-1, {list}], values = [7, {list}]"));
            return ParamSweep.Kernels.Kernel.Trace(SweepReader.Parse(text, "test"), lockstep: true).Program.Size;
        }

        Assert.InRange(Size(3650), 1, Size(10) + 10);
    }

    private static string Rain(string readings, string keys = "") =>
        $"[forcing]\n{keys}\nreadings.rain = {{ {readings} }}\n";
}
