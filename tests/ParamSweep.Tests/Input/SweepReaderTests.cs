using CsCheck;
using ParamSweep.Input;
using ParamSweep.Sweeps;

namespace ParamSweep.Tests.Input;

public sealed class SweepReaderTests
{
    private const string Model = "model = 'lotka-volterra'\n[parameters]\n";

    [Theory]
    [InlineData("{ from = 0.7, to = 0.9, step = 0.05 }", new[] { 0.7, 0.75, 0.8, 0.85, 0.9 })]
    [InlineData("{ from = 1.0, to = 1.1, step = 5 }", new[] { 1.0 })]
    [InlineData("{ from = 0, to = 1, step = 0.3 }", new[] { 0, 0.3, 0.6, 0.9 })]
    [InlineData("{ from = 0.3, to = -0.1, step = 0.1 }", new[] { 0.3, 0.2, 0.1, 0, -0.1 })]
    [InlineData("{ from = 2, to = 3, count = 1 }", new[] { 2.0 })]
    [InlineData("{ from = 0.01, to = 10, count = 4, scale = 'log' }", new[] { 0.01, 0.1, 1, 10 })]
    [InlineData("[3, 0.5]", new[] { 3, 0.5 })]
    public void An_axis_has_the_values_as_written(string axis, double[] expected) =>
        Assert.Equal(expected, Values(SweepReader.Parse($"{Model}alpha = {axis}", "a.toml"), 0));

    [Fact]
    public void An_axis_runs_in_order_between_its_ends() =>
        Gen.Select(Gen.Double[-1e3, 1e3], Gen.Double[-1e3, 1e3], Gen.Int[2, 200]).Holds(
        100,
        (from, to, count) =>
        {
            double[] values = Values(SweepReader.Load("lotka-volterra", [$"alpha={from}:{to}:{count}"]), 0);
            Assert.Equal((count, from, to), (values.Length, values[0], values[^1]));
            Assert.Equal(from < to ? values.Order() : values.OrderDescending(), values);
        });

    [Fact]
    public void The_last_axis_written_varies_fastest_also_in_the_stored_text()
    {
        Sweep sweep =
            SweepReader.Parse(
            "model = 'lotka-volterra'\n[initial]\nprey = [1, 2]\n[parameters]\ngamma = [3, 4]\nalpha = 1", "a.toml",
            ["alpha=5,6"]);
        Sweep stored = SweepReader.Parse(sweep.Text, "a");
        Assert.Equal(sweep.Text, stored.Text);
        Assert.Equal(["prey_initial", "gamma", "alpha"], stored.Varying.Select(value => value.Column));
        Assert.Equal([3, 3, 4, 4, 3, 3, 4, 4], Values(stored, 1));
    }

    [Fact]
    public void A_row_of_a_trillion_has_its_own_values()
    {
        Sweep sweep = SweepReader.Load("lotka-volterra", ["alpha=1:1e6:1e6", "gamma=1:1e6:1e6"]);
        var values = new double[2];
        sweep.Sampling.Fill(0, [999_998_000_004], values.AsSpan(0, 1));
        sweep.Sampling.Fill(1, [999_998_000_004], values.AsSpan(1, 1));
        Assert.Equal([999_999, 5], values);
    }

    [Theory]
    [InlineData("alpha = ", "a.toml:3", "not valid TOML")]
    [InlineData("alpha = '0 * gama'", "a.toml:3", "Did you mean 'gamma'")]
    [InlineData("alpah = [1, 2]", "a.toml:3", "Did you mean 'alpha'")]
    [InlineData("alpha = 'beta'\nbeta = '2 * alpha'", "a.toml:3", "alpha -> beta -> alpha")]
    [InlineData("alpha = 'prey'", "a.toml:3", "[definitions]")]
    [InlineData("alpha = '2 beta'", "a.toml:3", "character 3")]
    [InlineData("alpha = []", "a.toml:3", "at least one")]
    [InlineData("alpha = nan", "a.toml:3", "must be a number")]
    [InlineData("alpha = { from = 0, to = 1, step = -1 }", "a.toml:3", "empty range")]
    [InlineData("alpha = { from = 0, to = 1, count = 0 }", "a.toml:3", "at least 1")]
    [InlineData("alpha = { from = 0, to = 1, count = 1e10 }\nbeta = { from = 0, to = 1, count = 1e10 }", "a.toml:2",
        "2^63")]
    [InlineData("[solver]\nstpe = 1", "a.toml:4", "Did you mean 'step'")]
    [InlineData("[time]\ntransient = 50", "a.toml:4", "before the end")]
    [InlineData("[equations]\nz = '1'", "a.toml:4", "no initial value")]
    public void Bad_input_is_refused_with_its_line(string text, string place, string advice)
    {
        string message = Assert.Throws<InputException>(() => SweepReader.Parse(Model + text, "a.toml")).Message;
        Assert.StartsWith(place + ":", message);
        Assert.Contains(advice, message);
    }

    [Theory]
    [InlineData("x = x*(1 - y); y = x*y/(1 + x) - y", "Multiplicative Multiplicative")]
    [InlineData("x = 2*y - x; y = x - y^2", "NonNegative NonNegative")]
    [InlineData("x = y; y = -x", "Signed Signed")]
    public void Populations_are_told_from_the_equations(string equations, string kinds) => Assert.Equal(
        kinds, string.Join(' ', SweepReader.Parse(Solved.Model(equations, "x = 1; y = 1", 1), "a")
            .System.States.Select(state => state.Kind)));

    private static double[] Values(Sweep sweep, int input)
    {
        var values = new double[sweep.Sampling.RowCount];
        sweep.Sampling.Fill(input, [.. values.Select((_, row) => (long)row)], values);
        return values;
    }
}
