using static System.Math;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Kernels;

/// <summary>Outputs' summaries, spreads, timings and milestones, against closed forms and SciPy.</summary>
public class ScanningTests
{
    private const string Everything = "[summaries]\nspread = true\ntiming = true\n";
    private const string Cycle = "N = N * (1 - N / 6) - N * P / (1 + N); P = N * P / (1 + N) - 0.6 * P";
    private const string Yields = "[outputs]\ncatch = '0.3 * P'\ntotal = 'N + P'\n";

    public static TheoryData<string> Methods => ["rk4", "taylor"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void OutputsOnACycleMatchSciPyAndChangeNothingElse(string method)
    {
        Solved row = By(method, Model(Cycle, "N = 1; P = 1", 2000, $"transient = 1000\n{Yields}{Everything}"));
        Check(row, 1e-5, ("catch_mean", 0.39901812), ("total_max", 6.3585084), ("total_min", 0.63186122));
        Check(row, 1e-5, ("total_sd", 2.1863206), ("P_sd", 1.0955683));

        Solved plain = By(method, Model(Cycle, "N = 1; P = 1", 2000, "transient = 1000"));
        Assert.All(plain.Columns, column => Assert.Equal(plain[column.Name], row[column.Name]));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void OutputsMayVaryFarFasterThanTheStates(string method)
    {
        Solved row = By(method, Model("x = 0; y = 1", "x = 2; y = 0", 200, """
            [outputs]
            wave = '1000 + x * cos(2 * pi * t)'
            season = 'if(mod(t, 1) < 0.01, x, 0)'
            crest = 'sin(2 * pi * t) > 0.9999'
            pulse = 'exp(-((t - 77.7) / 0.01)^2)'
            bend = 'if(y < 3.9, (y - 2)^3 - 3 * (y - 2), 0)'
            kink = 'abs(y - 50.5)'
            [milestones]
            brief = 'sin(2 * pi * t) > 0.9999 and y > 10'
            never = 'x > 2'
            always = 'x >= 2'

            """ + Everything));
        Check(row, 1e-9, ("wave_mean", 1000), ("wave_max", 1002), ("wave_min", 998));
        Check(row, 1e-6, ("wave_sd", Sqrt(2)), ("season_mean", 0.02), ("season_sd", 2 * Sqrt(0.01 * 0.99)));
        Check(row, 1e-6, ("crest_mean", Acos(0.9999) / PI), ("pulse_mean", 0.01 * Sqrt(PI) / 200), ("pulse_max", 1));
        Check(row, 1e-6, ("pulse_max_time", 77.7), ("bend_max", 2), ("bend_max_time", 1), ("kink_min_time", 50.5));
        Check(row, 1e-9, ("brief_time", 10 + Asin(0.9999) / (2 * PI)), ("always_time", 0), ("x_sd", 0));
        Assert.Equal(double.NaN, row["never_time"]);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheYieldOfAStockHeldAtItsThresholdIsItsGrowth(string method)
    {
        // The stock reaches 0.6 at log(1.5), and all that it grows from then on is taken.
        Solved row = By(method, Model("x = x * (1 - x) - if(x > 0.6, 1, 0)", "x = 0.5", 10, """
            [outputs]
            catch = 'if(x > 0.6, 1, 0)'
            capped = 'min(0.5, heav(x - 0.6))'
            [milestones]
            held = 'x >= 0.6'
            over = 'x > 0.6'
            """));
        Check(row, 1e-6, ("catch_mean", 0.24 * (10 - Log(1.5)) / 10), ("catch_max", 0.24), ("catch_final", 0.24));
        Check(row, 1e-6, ("capped_max", 0.12), ("held_time", Log(1.5)));
        Assert.Equal(double.NaN, row["over_time"]);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void JumpsAndChangedParametersAreFollowedOnTheUsersClock(string method)
    {
        Solved row = By(method, Model("x = 1; y = t", "x = 0; y = 0", 5, """
            start = -5
            transient = -4
            [parameters]
            price = 1
            [outputs]
            worth = 'price * x'
            [milestones]
            full = 'x >= 4'
            dear = 'price > 2'
            [[events]]
            when = 'x >= 4'
            set = { x = 0 }
            [[events]]
            at = 1
            set = { price = 3 }

            """ + Everything));
        Check(row, 1e-7, ("worth_mean", (7.5 + 2 + 3 * 6 + 3 * 2) / 9), ("worth_max", 12), ("worth_max_time", 3));
        Check(row, 1e-7, ("full_time", -1), ("dear_time", 1), ("end_time", 5), ("y_min", -12.5));
        row.Near("y_min_time", 0, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnOutputThatIsUndefinedSomewhereHasNullSummariesAndHarmsNoOther(string method)
    {
        Solved row = By(method, Model("x = -x; z = 1 - z", "x = 1; z = 1.000000001", 30, """
            [outputs]
            gap = 'sqrt((t - 3)^2 - 0.01)'
            pole = '1 / (x - 0.3)'
            guarded = 'if(x > 0.5, sqrt(x - 0.5), 0)'
            root = 'sqrt(t)'
            logged = 'log(x)'
            faint = 'log(z)'
            """));
        Assert.Equal("steady", row.Regime);
        Assert.Equal([double.NaN, double.NaN], [row["gap_mean"], row["pole_max"]]);
        Check(row, 1e-5, ("guarded_mean", Sqrt(2) * (1 - PI / 4) / 30), ("root_mean", 2 * Sqrt(30) / 3));
        Check(row, 1e-5, ("logged_mean", -15), ("faint_max", 1e-9));
    }

    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void ThePeakOfAnEpidemicAndARecoveryAreDated(string device)
    {
        const string Epidemic = "s = -1.5 * s * i; i = 1.5 * s * i - i / 3";
        Solved peak = One(Model(Epidemic, "s = 0.999; i = 0.001", 105, "start = 1\n" + Everything), device);
        Check(peak, 1e-5, ("i_max_time", 8.1301355), ("i_max", 0.44376069), ("end_time", 105));

        const string Recovery = "[parameters]\nr = [0.01, 0.1, 1]\n[milestones]\nrecovered = 'Q >= 158.4'";
        List<Solved> rows = All(Model("Q = r * Q * (1 - Q / 160)", "Q = 1.3", 200, Recovery), device);
        Assert.Equal(double.NaN, rows[0]["recovered_time"]);
        Assert.All(rows[1..], row => Check(row, 1e-5, ("recovered_time", Log(99 * 158.7 / 1.3) / row["r"])));
    }

    [Fact]
    public void ARowsBitsDoNotDependOnItsNeighbours()
    {
        string text = Model("x = r * x * (1 - x)", "x = 0.1", 5, """
            [parameters]
            r = { from = 0.1, to = 3, count = 21 }
            [outputs]
            catch = 'x * (sin(7 * r * t) > 0.5)'

            """ + Everything);
        Assert.Equal(All(text).Select(row => row.Values), All(text, "cpu", 1).Select(row => row.Values));
    }

    [Theory]
    [InlineData("solver.precision=single")]
    [InlineData("solver.step=0.05")]
    [InlineData("summaries.lyapunov=true")]
    public void OtherSettingsGiveTheSameSummaries(string setting)
    {
        const string Energy = "[outputs]\nsquare = 'x^2'\nopen = 'x > 0.5'\n";
        Solved row = One(Model("x = y; y = -x", "x = 0; y = 1", 20 * PI, Energy + Everything), "cpu", setting);
        Check(row, 1e-3, ("square_mean", 0.5), ("square_sd", Sqrt(0.125)), ("open_mean", 1.0 / 3));
    }

    [Fact]
    public void ASettledRowsOutputsDescribeItsAttractor()
    {
        const string Seasons = "x = 2 + a * sin(t) - x";
        const string More = "until = 'settled'\n[parameters]\na = [0, 1]\n[outputs]\nsquare = 'x^2'\n";
        List<Solved> rows = All(Model(Seasons, "x = 1", 1e5, More + "[summaries]\nspread = true"));
        Assert.All(rows, row => Check(row, 1e-4, ("square_mean", 4 + row["a"] / 4)));
        Assert.All(rows, row => row.Near("x_sd", row["a"] / 2, 1e-4));
        Assert.Throws<InputException>(() => All(Model(Seasons, "x = 1", 1e5, More + Everything)));
    }

    [Theory]
    [InlineData("stop")]
    [InlineData("remove")]
    public void AMilestoneAtTheThresholdIsMetWhenThePopulationFalls(string action)
    {
        List<Solved> rows = All(Model("x = -r * x", "x = 1", 1950, $$"""
            start = 1900
            [parameters]
            r = { from = 1, to = 2, count = 20 }
            [milestones]
            rare = 'x <= 0.001'
            [extinction]
            threshold = 0.001
            action = '{{action}}'
            """));
        foreach (Solved row in rows)
        {
            double time = 1900 + Log(1000) / row["r"];
            Check(row, 1e-8, ("rare_time", time), ("extinction_time", time), ("x_extinction_time", time));
        }
    }

    [Fact]
    public void AStiffRelaxationMatchesSciPy()
    {
        const string More = "[outputs]\nspeed = 'abs(y)'\n[milestones]\nflipped = 'x < 0'\n" + Everything;
        Solved row = By("rosenbrock", Model("x = y; y = 1000 * ((1 - x^2) * y - x)", "x = 2; y = 0", 3, More));
        Check(row, 1e-6, ("speed_max", 1353.72915), ("speed_mean", 4.13719907), ("x_sd", 1.67964112));
        Check(row, 1e-6, ("flipped_time", 0.828665059));
    }

    [Fact]
    public void AnOutputReadsTheMeasuredSeriesOfItsOwnStep()
    {
        Solved row = One(Model("x = 0", "x = 2", 2004, """
            start = 2000
            [forcing]
            readings.effort = { times = [2000, 2001, 2003, 2004], values = [0, 4, 0, 1] }
            [outputs]
            catch = 'effort * x'
            [milestones]
            busy = 'effort > 3'
            """));
        Check(row, 1e-9, ("catch_mean", 2 * 6.5 / 4), ("catch_max", 8), ("busy_time", 2000.75));
    }

    private static Solved By(string method, string text) => One(text, "cpu", $"solver.method={method}");

    private static void Check(Solved row, double share, params (string Column, double Value)[] expected) =>
        Assert.All(expected, each => row.Near(each.Column, each.Value, share * Abs(each.Value)));
}
