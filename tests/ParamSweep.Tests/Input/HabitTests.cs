using ParamSweep.Input;
using ParamSweep.Sweeps;

namespace ParamSweep.Tests.Input;

/// <summary>What users of R, Python and MATLAB write in a sweep file.</summary>
public sealed class HabitTests
{
    [Theory]
    [InlineData("and")]
    [InlineData("or")]
    [InlineData("not")]
    [InlineData("else")]
    [InlineData("ln")]
    [InlineData("np")]
    [InlineData("lag")]
    [InlineData("TRUE")]
    public void A_users_own_name_wins(string name) =>
        Assert.True(Read($"x = {name} - 1 + 2 * {name} + {name}.*2", $"[parameters]\n{name} = 3")
            .System.States[0].Rate.Is(14));

    [Fact]
    public void True_is_1_and_a_modules_constant_is_not_the_users() => Assert.True(
        Read("x = TRUE + 2 * True + 4 * false + FALSE + e * ln(np.e)", "[parameters]\ne = 10")
            .System.States[0].Rate.Is(13));

    [Theory]
    [InlineData("t > 0.31 && t < 0.32", 0.01)]
    [InlineData("0.31 < t <= 0.32", 0.01)]
    [InlineData("t < 0.1 or not t < 0.75", 0.35)]
    [InlineData("np.where((x < 1.25) & ~(t < 0.5), 1, 0)", 0.25)]
    public void Switches_under_logical_operators_are_located(string rate, double gain) =>
        Solved.One(Solved.Model($"x = {rate}", "x = 1", 1)).Near("x_final", 1 + gain, 1e-9);

    [Theory]
    [InlineData("x > 1.2 and t > 0.6", 0.6)]
    [InlineData("x > 1.2 || t > 0.6", 0.2)]
    [InlineData("!(x < 1.3)", 0.3)]
    public void An_events_conditions_may_be_joined(string condition, double time) =>
        Solved.One(Solved.Model("x = 1; y = 0", "x = 1; y = 0", 1, $"[[events]]\nwhen = '{condition}'\nset.y = 't'"))
            .Near("y_final", time, 1e-9);

    [Theory]
    [InlineData("dN/dt = \"2 * N\"")]
    [InlineData("dN/dt = 2 * N # growth")]
    [InlineData("\"dN/dt\" = \"2 * N\"")]
    [InlineData("d(N)/dt = '2 * N'")]
    [InlineData("N' = \"2 * N\"")]
    [InlineData("N' = '2 * N'")]
    [InlineData("dN = \"2 * N\"")]
    [InlineData("dNdt = \"2 * N\"")]
    [InlineData("dN_dt = \"2 * N\"")]
    [InlineData("Ndot = \"2 * N\"")]
    public void A_derivative_as_a_key_gets_the_line_to_write(string line)
    {
        string text = $"[equations]\n{line}\n[initial]\nN = 1\n[time]\nend = 1";
        string message = Assert.Throws<InputException>(() => SweepReader.Parse(text, "a.toml")).Message;
        Assert.StartsWith("a.toml:2:", message);
        Assert.EndsWith("write: N = \"2 * N\"", message);
    }

    [Fact]
    public void A_derivative_as_a_key_over_a_model_gets_the_line_to_write()
    {
        const string Text = "model = 'lotka-volterra'\n[equations]\ndprey = '2 * prey'";
        string message = Assert.Throws<InputException>(() => SweepReader.Parse(Text, "a.toml")).Message;
        Assert.StartsWith("a.toml:3:", message);
        Assert.EndsWith("write: prey = \"2 * prey\"", message);
        Assert.Equal(3, SweepReader.Parse($"{Text}\n[initial]\ndprey = 0", "a.toml").System.States.Count);
    }

    [Fact]
    public void A_state_may_be_called_dN() => Assert.Equal(
        2, SweepReader.Parse(Solved.Model("N = dN; dN = -N", "N = 1; dN = 0", 1), "a").System.States.Count);

    [Theory]
    [InlineData("x(t - 1)", "x2 = \"n / tau * (x1 - x2)\"")]
    [InlineData("x[t-r]", "delay")]
    [InlineData("births(t - r)", "delay")]
    [InlineData("lagvalue(t - 1)", "delay")]
    [InlineData("x(t)", "Write x alone")]
    [InlineData("r(t - 1)", "write r * (...)")]
    [InlineData("x(1 - x)", "write x * (...)")]
    public void A_delay_is_told_from_a_product(string rate, string advice) => Assert.Contains(
        advice,
        Assert.Throws<InputException>(() => Read($"x = {rate}", "[parameters]\nr = 1\n[definitions]\nbirths = 'r * x'"))
            .Message);

    [Theory]
    [InlineData("", true)]
    [InlineData("twice = '2 * zeta'", true)]
    [InlineData("[definitions]\nidle = 'zeta * x'", true)]
    [InlineData("twice = '2 * zeta'\n[outputs]\nscaled = 'twice * x'", false)]
    [InlineData("[outputs]\nzeta = 'zeta'", false)]
    [InlineData("[[events]]\nat = 'zeta'\nset.x = 1", false)]
    public void A_swept_parameter_with_no_effect_gets_a_warning(string more, bool warns) => Assert.Equal(
        warns,
        Read("x = -x", $"[parameters]\nzeta = [1, 2]\n{more}").Warnings.Any(text => text.Contains("'zeta' is swept")));

    private static Sweep Read(string equation, string more) =>
        SweepReader.Parse(Solved.Model(equation, "x = 1", 1, more), "a.toml");
}
