using CsCheck;
using MathNet.Numerics.Statistics;
using ParamSweep.Input;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Tests.Sweeps;

public sealed class DesignTests
{
    [Fact]
    public void Sobol_points_are_joe_and_kuos()
    {
        // The first ten as they publish them, and point 999 as Boost.Random gives it.
        Sweep sweep = Sampled("design = 'sobol'\ncount = 1024", [.. Enumerable.Repeat("{ from = 0, to = 1 }", 128)]);
        Assert.Equal(
            [
                [0, 0, 0], [0.5, 0.5, 0.5], [0.75, 0.25, 0.25], [0.25, 0.75, 0.75], [0.375, 0.375, 0.625],
                [0.875, 0.875, 0.125], [0.625, 0.125, 0.875], [0.125, 0.625, 0.375], [0.1875, 0.3125, 0.9375],
                [0.6875, 0.8125, 0.4375],
            ],
            Enumerable.Range(0, 10).Select(row => sweep.InputsOf(row)[..3]));
        Assert.Equal([161, 931, 83, 1013, 991, 343, 1005],
            new[] { 0, 1, 2, 3, 4, 20, 127 }.Select(i => 1024 * sweep.InputsOf(999)[i]));
    }

    [Fact]
    public void A_latin_hypercube_has_one_point_in_every_stratum() =>
        Gen.Select(Gen.Int[1, 700], Gen.Int[0, 99]).Holds(
        40,
        (count, seed) =>
        {
            Sweep sweep = Sampled(
                $"design = 'latin-hypercube'\ncount = {count}\nseed = {seed}", "{ from = 2, to = 3 }",
                "{ from = 1, to = 10, scale = 'log' }");
            Assert.Equal(
                Enumerable.Range(0, count), Values(sweep, 0).Select(value => (int)((value - 2) * count)).Order());
            Assert.Equal(
                Enumerable.Range(0, count), Values(sweep, 1).Select(value => (int)(Math.Log10(value) * count)).Order());
        });

    [Theory]
    [InlineData("sobol")]
    [InlineData("latin-hypercube")]
    [InlineData("random")]
    public void Draws_have_their_moments_and_follow_the_seed(string design)
    {
        Sweep Seeded(int seed) => Sampled(
            $"design = '{design}'\ncount = 40000\nseed = {seed}", "{ mean = 5, sd = 2 }",
            "{ distribution = 'lognormal', meanlog = 1, sdlog = 0.5 }");
        (double[] normal, double[] logs) =
            (Values(Seeded(1), 0), [.. Values(Seeded(1), 1).Select(value => Math.Log(value))]);
        Assert.Equal(
            [5, 2, 1, 0.5, 0],
            [normal.Mean(), normal.StandardDeviation(), logs.Mean(), logs.StandardDeviation(),
                Correlation.Pearson(normal, logs)],
            (a, b) => Math.Abs(a - b) < 0.03);
        Assert.Equal(normal, Values(Seeded(1), 0));
        Assert.NotEqual(normal[7], Values(Seeded(2), 0)[7]);
    }

    [Fact]
    public void A_list_is_crossed_with_the_design()
    {
        Sweep sweep = Sampled("design = 'sobol'\ncount = 2", "[7, 8]", "{ from = 0, to = 4 }");
        Assert.IsType<Crossed>(sweep.Sampling);
        Assert.Equal([[7, 0], [8, 0], [7, 2], [8, 2]], Enumerable.Range(0, 4).Select(row => sweep.InputsOf(row)));
    }

    private static Sweep Sampled(string sampling, params string[] axes) => SweepReader.Parse(
        Solved.Model("x = 0", "x = 1", 1,
            $"[sampling]\n{sampling}\n[parameters]\n" + string.Concat(axes.Select((axis, i) => $"p{i} = {axis}\n"))),
        "test");

    private static double[] Values(Sweep sweep, int input)
    {
        double[] values = new double[sweep.Sampling.RowCount];
        sweep.Sampling.Fill(input, [.. Enumerable.Sequence(0L, values.Length - 1, 1)], values);
        return values;
    }
}
