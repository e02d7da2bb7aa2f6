using ParamSweep.Analysis;
using ParamSweep.Input;

namespace ParamSweep.Tests.Analysis;

public sealed class FixedPointsTests
{
    [Theory]
    [InlineData("lotka-volterra", "0 0 Saddle; 3 2.2 Center")]
    [InlineData("competition", "0 0 Node; 0 80 Saddle; 100 0 Saddle; 85.714 28.571 Node")]
    [InlineData("rosenzweig-macarthur", "0 0 Saddle; 3 0 Saddle; 0.66667 1.2963 Focus")]
    [InlineData("lorenz", "0 0 0 Saddle; -8.4853 -8.4853 27 SaddleFocus; 8.4853 8.4853 27 SaddleFocus")]
    public void Every_fixed_point_is_listed_once(string model, string expected) => Assert.Equal(
        expected,
        string.Join("; ", FixedPoints.Find(SweepReader.Load(model, []), [])
            .Select(point => $"{string.Join(' ', point.State.Select(x => $"{x:G5}"))} {point.Spectrum?.Type}")));

    [Fact]
    public void Closed_pools_have_one_point_at_the_total_of_their_start()
    {
        FixedPoint point = Assert.Single(
            Find("A = 0.1 * (B * C - A); B = 0.1 * (A - B * C - B + C); C = 0.1 * (B - C)", "A = 100; B = 1; C = 1"));
        Assert.Equal(Math.Sqrt(103) - 1, point.State[1], 1e-9);
        Assert.Equal((2, Stability.Stable), (point.Eigenvalues.Length, point.Spectrum?.Stability));
    }

    [Theory]
    [InlineData(6e7)]
    [InlineData(8e9)]
    public void An_endemic_point_is_found_many_decades_from_one_case(double size)
    {
        const double Mu = 4e-5;
        double reproduction = 1.2 * 0.2 / ((0.2 + Mu) * (0.1 + Mu));
        double infectious = Mu * size * (reproduction - 1) / 1.2;
        Assert.Contains(
            Find(
                $"S = {Mu * size} - 1.2 * S * I / {size} - {Mu} * S; E = 1.2 * S * I / {size} - {0.2 + Mu} * E;"
                + $"I = 0.2 * E - {0.1 + Mu} * I",
                $"S = {size}; E = 0; I = 1"),
            point => Math.Abs(point.State[2] / infectious - 1) < 1e-8);
    }

    [Fact]
    public void A_capacity_is_found_eleven_decades_above_the_start() => Assert.Equal(
        ["0", "1000", "1E+09"],
        Find("x = x * (x / 1e3 - 1) * (1 - x / 1e9)", "x = 0.01").Select(point => $"{point.State[0]:G8}"));

    [Fact]
    public void An_outbreak_has_only_a_line_of_fixed_points() => Assert.All(
        Find("s = -2 * s * i; i = 2 * s * i - i; r = i", "s = 0.9; i = 0.1; r = 0"),
        point => Assert.Equal((0, false), (point.State[1], point.IsIsolated)));

    [Fact]
    public void A_running_total_hides_no_point() => Assert.Equal(
        [[0, double.NaN], [0.75, double.NaN]],
        Find("x = x * (1 - x) - x / 4; Y = x / 4", "x = 1; Y = 0").Select(point => point.State));

    private static List<FixedPoint> Find(string equations, string starts) =>
        FixedPoints.Find(SweepReader.Parse(Solved.Model(equations, starts, 10), "test", []), []);
}
