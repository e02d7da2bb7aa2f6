namespace ParamSweep.Tests.Analysis;

/// <summary>Rows that look settled long before they are. Each true answer is a closed form.</summary>
public class CertaintyTests
{
    /// <summary>A cycle of radius 1 and period 2 pi.</summary>
    private const string Circle = "u = u * (1 - u^2 - v^2) - v; v = v * (1 - u^2 - v^2) + u";

    [Theory]
    [InlineData("a late switch", "x = x * (1 - x / if(t < 5000, 1, 3))")]
    [InlineData("a late sigmoid", "x = 1 - x + 2 * x / 3 / (1 + exp((5000 - t) / 10))")]
    [InlineData("a decay that comes to a switch", "x = if(exp(-t / 100) > exp(-50), 1, 3) - x")]
    [InlineData("a ramp that levels off", "x = 1 + min(max(t - 3000, 0), 2000) / 1000 - x")]
    [InlineData("a pulse past a threshold", "x = x * (x - 1) * (3 - x) + 9 * exp(-(t - 5000)^2)")]
    [InlineData("a season that stops", "x = if(t < 5000, 1 + sin(t), 3) - x")]
    [InlineData("a crawl past a vanished point", "x = ((x - 1)^2 + 1e-7) * (3 - x)")]
    public void A_row_at_rest_waits_for(string what, string equations)
    {
        Solved row = Settle(equations, "x = 0.5", 1e9).Single();
        Assert.True(row.Regime == "steady", $"{what}: {row.Regime}");
        row.Near("x_mean", 3, 1e-4);
        Assert.InRange(row["end_time"], 5000, 2e4);
    }

    [Theory]
    [InlineData("at = 5000", "single")]
    [InlineData("when = 't >= 5000'", "double")]
    [InlineData("every = 5000", "double")]
    public void A_row_at_rest_waits_for_an_event(string timing, string precision)
    {
        string more = $"[solver]\nprecision = '{precision}'\n[parameters]\nK = 1\n[[events]]\n{timing}\nset.K = '3'";
        Solved row = Settle("x = x * (1 - x / K)", "x = 0.5", 1e6, more).Single();
        Assert.Equal("steady", row.Regime);
        row.Near("x_final", 3, 1e-4);
        Assert.InRange(row["end_time"], 5000, timing.StartsWith('e') ? 1e5 : 6000);
    }

    [Fact]
    public void A_parameter_that_a_condition_has_set_for_a_while_is_put_back()
    {
        const string More = "[parameters]\nK = 1\n[[events]]\nwhen = 'y < 0.5'\nduration = 3000\nset.K = '3'";
        Solved row = Settle("x = K - x; y = -y", "x = 1; y = 1", 1e6, More).Single();
        row.Near("x_mean", 1, 1e-9);
        Assert.InRange(row["end_time"], 3000, 2e4);
    }

    [Fact]
    public void A_rare_invader_wins_however_slowly_it_grows()
    {
        const string Rivals = "u = u * (1 - u - v); v = v * (1 + s - u - v)";
        foreach (Solved row in Settle(Rivals, "u = 1; v = 1e-30", 1e6, "[parameters]\ns = [0.1, 0.001]"))
        {
            Assert.Equal("steady", row.Regime);
            row.Near("v_final", 1 + row["s"], 1e-4);
        }
    }

    [Fact]
    public void A_rare_invader_ends_a_cycle()
    {
        const string Damped = "u = u * (1 - w - u^2 - v^2) - v; v = v * (1 - w - u^2 - v^2) + u";
        Solved row = Settle($"{Damped}; w = 0.005 * w * (2 - w)", "u = 1; v = 0; w = 1e-30", 1e9).Single();
        Assert.Equal("steady", row.Regime);
        row.Near("w_mean", 2, 1e-9);
    }

    [Fact]
    public void A_rare_invader_that_gains_only_over_a_long_season_wins()
    {
        Solved row = Settle("x = x * (0.002 - 0.02 * sin(t / 100)) * (1 - x); y = 1 - y", "x = 1e-9; y = 0", 1e6)
            .Single();
        Assert.Equal("steady", row.Regime);
        row.Near("x_final", 1, 1e-4);
    }

    [Theory]
    [InlineData("x = x * (1 - x)", "x = 0.5", "steady")]
    [InlineData(Circle, "u = 1; v = 0", "periodic")]
    public void A_slow_decline_reaches_its_threshold(string others, string starts, string regime)
    {
        const string More = "[parameters]\nd = [1, 0.01]\n[extinction]\nthreshold = { y = 1e-20 }";
        foreach (Solved row in Settle($"{others}; y = -d * y", $"{starts}; y = 1", 1e9, More))
        {
            Assert.Equal(regime, row.Regime);
            double fall = Math.Log(1e20) / row["d"];
            row.Near("y_extinction_time", fall, 1e-5 * fall);
            Assert.InRange(row["end_time"], fall, 3 * fall);
        }
    }

    [Fact]
    public void A_stock_that_nothing_reads_runs_out()
    {
        const string More = "[extinction]\nthreshold = { y = 0.5 }";
        Solved row = Settle("x = 1 - x; y = -1e-4 * x", "x = 1; y = 1", 1e6, More).Single();
        row.Near("y_extinction_time", 5000, 1e-3);
    }

    [Fact]
    public void A_threshold_just_above_the_point_is_crossed()
    {
        Solved row = Settle("x = 0.01 * (1 - x); y = -y", "x = 2; y = 1", 1e6, "[extinction]\nthreshold.x = 1.000001")
            .Single();
        row.Near("x_extinction_time", 100 * Math.Log(1e6), 1);
    }

    [Fact]
    public void A_stock_that_is_restored_at_a_tiny_level_cycles()
    {
        const string More = "[[events]]\nwhen = 'x <= 1e-30'\nset.x = '1'";
        Solved row = Settle("x = -x", "x = 1", 1e9, More).Single();
        Assert.Equal("periodic", row.Regime);
        row.Near("period", Math.Log(1e30), 1e-4);
        row.Near("x_mean", 1 / Math.Log(1e30), 1e-7);
    }

    [Fact]
    public void A_switch_at_a_tiny_level_ends_a_cycle()
    {
        const string Gated = "u = u * (if(y > 1e-30, 1, -1) - u^2 - v^2) - v; v = u - v * (u^2 + v^2)";
        Assert.Equal("steady", Settle($"{Gated}; y = -0.1 * y", "u = 1; v = 0; y = 1", 1e6).Single().Regime);
    }

    [Fact]
    public void A_slow_drift_ends_a_cycle()
    {
        // The cycle's radius changes by a few millionths in a period, until w nears 1.
        const string Drifting = "u = u * (1 - w^9 - u^2 - v^2) - v; v = v * (1 - w^9 - u^2 - v^2) + u";
        Solved row = Settle($"{Drifting}; w = 1e-8 * (2 - w)", "u = 1; v = 0; w = 0.5", 3e4).Single();
        Assert.Equal(3e4, row["end_time"]);
    }

    [Theory]
    [InlineData("double", 1e-6)]
    [InlineData("single", 1e-3)]
    public void Seasons_are_not_leapt_over_however_far_off_the_end_is(string precision, double accuracy)
    {
        string more = $"[solver]\nprecision = '{precision}'";
        Solved row = Settle("x = 0.1 * (1 - x) + if(mod(t, 1) < 0.1, 1, 0)", "x = 0", 1e9, more).Single();
        Assert.Equal("periodic", row.Regime);
        row.Near("period", 1, accuracy);
        row.Near("x_mean", 2, 10 * accuracy);
        Assert.InRange(row["end_time"], 1, 1000);
    }

    [Fact]
    public void A_fall_from_a_great_height_stops_at_a_point_on_the_way()
    {
        // The rate is 0 at x = 4, and positive just under it.
        Solved row = Settle("x = x * (exp(1 - (x - 3)^2) - 1)", "x = 1e8", 1e6).Single();
        row.Near("x_mean", 4, 1e-9);
    }

    [Fact]
    public void A_trend_never_settles()
    {
        Solved row = Settle("x = 1 + 1e-8 * t - x", "x = 1", 1e5).Single();
        Assert.Equal(("unsettled", 1e5), (row.Regime, row["end_time"]));
    }

    private static List<Solved> Settle(string equations, string starts, double end, string more = "") =>
        Solved.All(Solved.Model(equations, starts, end, $"until = 'settled'\n{more}"));
}
