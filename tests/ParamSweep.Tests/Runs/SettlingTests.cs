using ParamSweep.Input;
using ParamSweep.Studies;

namespace ParamSweep.Tests.Runs;

/// <summary>Rows that run until they have settled: how soon they end, and what their columns describe.</summary>
public class SettlingTests
{
    /// <summary>The Hopf line is K = (1 + m) / (1 - m), and the prey rests at m / (1 - m).</summary>
    private const string Enrichment = """
        equations = { N = "N * (1 - N / K) - N * P / (1 + N)", P = "N * P / (1 + N) - m * P" }
        parameters = { K = { from = 1.6003, to = 6.0003, count = 6 }, m = [0.3, 0.45, 0.55] }
        initial = { N = 1, P = 1 }
        time = { end = 1e6, until = "settled" }
        """;

    /// <summary>Over whole cycles, the means are the fixed point.</summary>
    private const string Cycles = """
        equations = { x = "x * (a - 0.5 * y)", y = "y * (0.3 * x - c)" }
        parameters = { a = [0.4, 1.1, 2], c = [0.4, 2] }
        initial = { x = 10, y = 5 }
        time = { end = 1e9, until = "settled" }
        """;

    [Theory]
    [InlineData("rk4")]
    [InlineData("auto")]
    public void A_map_is_divided_by_its_hopf_line_and_steady_rows_have_their_point_as_range(string method)
    {
        List<Solved> rows = Solved.All(Enrichment, overrides: $"solver.method={method}");
        foreach (Solved row in rows)
        {
            double m = row["m"];
            Assert.Equal(row["K"] > (1 + m) / (1 - m) ? "periodic" : "steady", row.Regime);
            if (row.Regime == "steady")
            {
                row.Near("N_min", m / (1 - m), 1e-12);
                row.Near("N_mean", m / (1 - m), 1e-12);
                Assert.Equal(0, row["N_amplitude"]);
            }
        }

        Assert.InRange(rows.Average(row => row["end_time"]), 1, 2500);
    }

    [Theory]
    [InlineData("cpu", "solver.method=rk4", 1e-6)]
    [InlineData("cpu", "solver.method=taylor", 1e-6)]
    [InlineData("cpu", "solver.precision=single", 1e-3)]
    [InlineData("ilgpu-cpu", "solver.method=dopri5", 1e-5)]
    public void A_cycle_ends_within_a_dozen_periods_and_its_means_are_over_whole_ones(
        string device, string setting, double accuracy)
    {
        foreach (Solved row in Solved.All(Cycles, device, overrides: setting))
        {
            Assert.Equal("periodic", row.Regime);
            row.Near("x_mean", row["c"] / 0.3, accuracy * row["x_mean"]);
            row.Near("y_mean", row["a"] / 0.5, accuracy * row["y_mean"]);
            Assert.InRange(row["end_time"] / row["period"], 2, 12);
        }
    }

    [Fact]
    public void A_cycle_that_is_seen_only_at_the_end_still_has_means_over_a_whole_period()
    {
        foreach (Solved row in Solved.All(Cycles, overrides: ["time.transient=20", "time.end=100", "a=0.4", "c=0.4"]))
        {
            Assert.Equal(("periodic", 100), (row.Regime, row["end_time"]));
            row.Near("x_mean", 0.4 / 0.3, 1e-6);
        }
    }

    [Theory]
    [InlineData("solver.method=auto")]
    [InlineData("solver.step=0.05", "solver.precision=single", "time.end=1e4")]
    public void Pauses_leave_no_mark_so_a_replay_and_any_batch_give_the_same_bits(params string[] settings)
    {
        List<Solved> together = Solved.All(Enrichment, overrides: settings);
        List<Solved> apart = Solved.All(Enrichment, batchSize: 5, overrides: settings);
        var replay = new Replay(SweepReader.Parse(Enrichment, "test", settings));
        foreach ((int index, Solved row) in together.Index())
        {
            Assert.Equal(row.Values, apart[index].Values);
            double[] last = [];
            RowCourse course = replay.CourseOf(replay.Sweep.InputsOf(index), default);
            course.Follow(step => (last = [step.End, .. step.To]) is not [], default);
            Assert.Equal([row["end_time"], row["N_final"], row["P_final"]], last);
        }
    }

    [Fact]
    public void Chaos_ends_once_its_exponent_is_firm_and_a_long_transient_is_not_taken_for_it()
    {
        // Lorenz's attractor has the exponent 0.9056. Under rho = 24.06 all chaos ends on a fixed point.
        const string Lorenz = """
            model = "lorenz"
            parameters.rho = [10, 23.2, 28, 160]
            time = { end = 1e6, transient = 0, until = "settled" }
            solver.method = "auto"
            summaries.lyapunov = true
            """;
        List<Solved> rows = Solved.All(Lorenz);
        Assert.Equal(["steady", "steady", "chaotic", "periodic"], rows.Select(row => row.Regime));
        Assert.All(rows, row => Assert.InRange(row["end_time"], 1, 1e5));
        rows[0].Near("lyapunov", rows[0]["eigenvalue_real"], 0.03);
        rows[2].Near("lyapunov", 0.9056, 0.04);
        rows[3].Near("lyapunov", 0, 0.01);
    }

    [Fact]
    public void A_very_stiff_row_keeps_to_its_forcing_however_long_it_may_run()
    {
        const string More = "until = 'settled'\n[parameters]\nk = [1e6, 1e10]\n[solver]\nmethod = 'rosenbrock'";
        foreach (Solved row in Solved.All(Solved.Model("x = k * (cos(t) - x)", "x = 1", 1e9, More)))
        {
            Assert.Equal("periodic", row.Regime);
            row.Near("period", Math.Tau, 1e-9);
            row.Near("x_min", -1, 1e-6);
        }
    }

    [Fact]
    public void A_row_that_stops_at_an_extinction_has_the_range_of_its_whole_course()
    {
        const string Decline = "until = 'settled'\n[extinction]\nthreshold = 1e-9\naction = 'stop'";
        var row = Solved.One(Solved.Model("x = -x; y = 100 * (1 - y)", "x = 1; y = 1", 1e6, Decline));
        Assert.Equal("extinct", row.Regime);
        row.Near("x_max", 1, 0);
        row.Near("x_mean", 1 / Math.Log(1e9), 1e-6);
    }

    [Fact]
    public void Only_rows_that_chance_strikes_run_to_the_end()
    {
        const string Storms = """
            until = "settled"
            transient = 70
            [parameters]
            storms = [0, 0.1]
            [[events]]
            rate = "storms"
            set = { x = "x / 2" }
            """;
        List<Solved> rows = Solved.All(Solved.Model("x = x * (1 - x)", "x = 0.5", 2000, Storms));
        Assert.Equal(["steady", "unsettled"], rows.Select(row => row.Regime));
        Assert.InRange(rows[0]["end_time"], 70, 300);
        Assert.Equal(2000, rows[1]["end_time"]);
    }
}
