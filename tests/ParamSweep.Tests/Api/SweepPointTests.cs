namespace ParamSweep.Tests.Api;

public sealed class SweepPointTests
{
    private static readonly ParameterSweep Logistic = new SweepBuilder()
        .State("n", "r * n * (1 - n / 10)", start: 1).Parameter("r", 0.5, 1, 2).Build(end: 4);

    [Fact]
    public void A_trajectory_follows_the_closed_form_at_times_in_any_order()
    {
        SweepPoint point = Logistic.Point();
        TimeSeries series = point.Simulate([4, 0, 1.5]);
        Assert.Equal((1, 1.0, "finished"), (point.Row, point.Values["r"], series.Outcome));
        Assert.Equal([0, 1.5, 4], series.Times);
        foreach ((double time, double? n) in series.Times.Zip(series.Numbers("n")))
        {
            Assert.Equal(10 / (1 + 9 * Math.Exp(-time)), n!.Value, 1e-4);
        }

        Assert.Throws<ArgumentException>(() => series.Numbers("m"));
        Assert.Throws<InputException>(() => point.Simulate([5]));
        Assert.Throws<InputException>(() => point.Simulate([double.NaN]));
        Assert.Throws<InputException>(() => point.Simulate([]));
        Assert.Throws<InputException>(() => Logistic.Point(3));
    }

    [Fact]
    public void A_built_sweep_can_be_solved_by_another_method()
    {
        ParameterSweep decay = new SweepBuilder().State("x", "-x", start: 1).Set("solver.step=0.5").Build(end: 1);
        using var text = new StringWriter();
        TimeSeries.ToTable(decay.Point().WithMethod("euler").Simulate([1])).WriteCsv(text);
        Assert.Equal("t,x\n1,0.25\n", text.ToString());
    }

    [Fact]
    public void The_logistic_has_an_unstable_point_at_0_and_a_stable_one_at_its_capacity()
    {
        IReadOnlyList<Equilibrium> found = Logistic.Point(2).FindEquilibria();
        Assert.Equal(["unstable", "stable"], found.Select(point => point.Stability));
        Assert.Equal(0, found[0].State["n"]);
        Assert.Equal(10, found[1].State["n"]!.Value, 1e-9);
        Assert.Equal(2, found[0].Jacobian[0][0], 1e-9);
        Assert.Equal(-2, found[1].Eigenvalues[0].Real, 1e-9);
    }

    [Fact]
    public void A_sweep_is_fitted_from_its_own_grid()
    {
        // A line through the origin: the slope is sum(t x) / sum(t t), with variance misfit / (n - 1) / sum(t t).
        FitResult best = ParameterSweep.Parse("""
            equations.x = "v"
            initial.x = 0
            parameters.v = { from = 0, to = 5, count = 4 }
            time.end = 2
            data.observed.x = { times = [1, 2], values = [3, 4] }
            """).Fit();
        FittedValue slope = Assert.Single(best.Values);
        Assert.Equal(2.2, slope.Value, 1e-6);
        Assert.Equal(0.8, best.Misfit, 1e-9);
        Assert.Equal(0.4, slope.StandardError!.Value, 1e-6);
        Assert.Equal(4.4, best.SimulateCurve().Numbers("x")[^1]!.Value, 1e-5);
    }
}
