using ParamSweep.Analysis;
using ParamSweep.Sweeps;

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
}
