using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Kernels;

public sealed class LateArrivalTests
{
    public static IEnumerable<object[]> Actions =>
        from device in new[] { "cpu", "ilgpu-cpu" }
        from action in new[] { "record", "remove", "stop" }
        select new object[] { device, action };

    [Theory]
    [MemberData(nameof(Actions))]
    public void An_invader_was_absent_and_not_extinct(string device, string action)
    {
        string model = Model("u = u*(1 - u - 2*v); v = v*(1 - v - 0.5*u)", "u = 1; v = 0", 500,
            "[[events]]\nat = 100\nset = { v = '0.1' }\n" + Extinction(1e-6, action));
        Solved row = One(model, device);
        Assert.Equal(("u", double.NaN, 1), (row.Label("first_extinct"), row["v_extinction_time"], row["survivors"]));
        row.Near("v_final", 1, 1e-3);
    }

    [Theory]
    [MemberData(nameof(Actions))]
    public void A_state_fed_by_an_inflow_falls_only_after_it_has_risen(string device, string action)
    {
        // x is a (y - y^2) with y = exp(-t). Its peak of a/4 is under the threshold, just over it, or far over it.
        string model = Model("x = a*exp(-2*t) - x", "x = 0", 20,
            "[parameters]\na = [0, 0.2, 0.3999, 0.40001, 0.5, 40]\n" + Extinction(0.1, action));
        Assert.All(All(model, device), row =>
        {
            double fall = row["a"] > 0.4 ? -Math.Log((1 - Math.Sqrt(1 - 0.4 / row["a"])) / 2) : 0;
            row.Near("x_extinction_time", fall, 1e-5);
            row.Near("end_time", action == "stop" ? fall : 20, 1e-5);
            Assert.Equal((1, 0, action == "stop"), (row["extinct"], row["survivors"], row.Regime == "extinct"));
        });
    }

    [Theory]
    [InlineData("record")]
    [InlineData("remove")]
    [InlineData("stop")]
    public void Releases_add_up_until_they_pass_the_threshold_and_a_cull_then_counts(string action)
    {
        string model = Model("x = 0", "x = 0", 10, "[parameters]\ncull = [2.5, 3.5]\n"
            + "[[events]]\nevery = 1\nset = { x = 'x + 0.4' }\n[[events]]\nat = 'cull'\nset = { x = 'x / 2' }\n"
            + Extinction(1, action));
        Assert.Equal([double.NaN, 3.5], All(model).Select(row => row["extinction_time"]));
    }

    [Fact]
    public void A_row_without_its_inflow_stops_at_the_start_whatever_else_would_fall()
    {
        string model = Model("u = -u; v = m*(t > 1) - v", "u = 1; v = 0", 20,
            "[parameters]\nm = [0, 1]\n" + Extinction(1e-3, "stop"));
        List<Solved> rows = All(model);
        Assert.Equal(("v", 0, 1), (rows[0].Label("first_extinct"), rows[0]["end_time"], rows[0]["u_final"]));
        Assert.Equal("u", rows[1].Label("first_extinct"));
    }

    [Fact]
    public void A_row_that_stops_for_a_state_that_never_came_is_reported_at_its_start()
    {
        Solved row = One(Model("u = 1; v = 0.5 - v", "u = 3; v = 0", 20, Extinction(1, "stop")));
        Assert.Equal(("extinct", 0, 3, double.NaN), (row.Regime, row["end_time"], row["u_final"], row["u_max"]));
    }

    [Fact]
    public void A_quota_takes_nothing_from_a_stock_that_has_yet_to_be_released()
    {
        Solved row = One(
            Model("x = -1", "x = 0", 20, "[[events]]\nat = 5\nset = { x = 'x + 4' }\n" + Extinction(1, "remove")));
        row.Near("extinction_time", 8, 1e-9);
        Assert.Equal((0, 4), (row["x_min"], row["x_max"]));
    }

    [Fact]
    public void An_event_may_bring_a_state_by_opening_its_inflow()
    {
        Solved row = One(Model("x = m - x", "x = 0", 50,
            "[parameters]\nm = 0\n[[events]]\nat = 5\nset = { m = '1' }\nduration = 1\n" + Extinction(0.01, "remove")));
        row.Near("extinction_time", 6 + Math.Log((1 - Math.Exp(-1)) / 0.01), 1e-6);
    }

    private static string Extinction(double threshold, string action) =>
        $"[extinction]\nthreshold = {threshold}\naction = '{action}'\n";
}
