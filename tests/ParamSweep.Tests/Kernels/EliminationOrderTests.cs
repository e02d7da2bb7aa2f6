using ParamSweep.Kernels.Steppers;

namespace ParamSweep.Tests.Kernels;

public sealed class EliminationOrderTests
{
    [Fact]
    public void A_state_that_touches_all_others_is_left_until_it_fills_nothing_in() =>
        Assert.True(Array.IndexOf(EliminationOrder.Of(Pattern(50, (i, j) => i == 0 || j == 0)), 0) >= 48);

    [Fact]
    public void A_chain_keeps_its_order() =>
        Assert.Equal(Enumerable.Range(0, 50), EliminationOrder.Of(Pattern(50, (i, j) => Math.Abs(i - j) == 1)));

    [Fact]
    public void A_stiff_model_is_solved_with_its_hub_written_first()
    {
        // The total stays 1, and the hub's lead over each patch decays at the rate 4000.
        Solved row = Solved.One(
            "time.end = 0.001\nsolver = { method = 'rosenbrock', tolerance = 1e-8 }\n"
            + "initial = { hub = 1, a = 0, b = 0, c = 0 }\n[equations]\nhub = '1000 * (a + b + c - 3 * hub)'\n"
            + "a = '1000 * (hub - a)'\nb = '1000 * (hub - b)'\nc = '1000 * (hub - c)'");
        row.Near("hub_final", (1 + 3 * Math.Exp(-4)) / 4, 1e-6);
        row.Near("c_final", (1 - Math.Exp(-4)) / 4, 1e-6);
    }

    private static bool[][] Pattern(int size, Func<int, int, bool> touches)
    {
        bool[] Row(int i) => [.. Enumerable.Range(0, size).Select(j => i == j || touches(i, j))];
        return [.. Enumerable.Range(0, size).Select(Row)];
    }
}
