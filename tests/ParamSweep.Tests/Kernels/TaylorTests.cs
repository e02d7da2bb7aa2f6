using ParamSweep.Kernels;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Kernels;

/// <summary>The Taylor series, and the method auto, against closed forms.</summary>
public sealed class TaylorTests
{
    private const string Taylor = "[solver]\nmethod = 'taylor'\n";
    private const string Auto = "[solver]\nmethod = 'auto'\n";

    [Fact]
    public void TheSeriesIsOfOrderFourteen()
    {
        // A nonlinear rotation, which keeps to the unit circle.
        double Error(double step)
        {
            const string Rotation = "x = -y * (x * x + y * y); y = x * (x * x + y * y)";
            Solved row = One(Model(Rotation, "x = 1; y = 0", 2, $"{Taylor}step = {step}"));
            return double.Hypot(row["x_final"] - Math.Cos(2), row["y_final"] - Math.Sin(2));
        }

        Assert.InRange(Math.Log2(Error(1) / Error(0.5)), 13, 15.5);
    }

    [Fact]
    public void EveryFunctionHasItsSeries()
    {
        // Each state integrates a function of u = t + 0.2, from t = 0 to 1.
        (string Rate, Func<double, double> Integral)[] cases =
        [
            ("exp(u)", Math.Exp),
            ("expm1(u)", u => Math.Exp(u) - u),
            ("log(u)", u => u * Math.Log(u) - u),
            ("log1p(u)", u => (1 + u) * Math.Log(1 + u) - u),
            ("sqrt(u)", u => Math.Pow(u, 1.5) / 1.5),
            ("u^2.3", u => Math.Pow(u, 3.3) / 3.3),
            ("2^u", u => Math.Pow(2, u) / Math.Log(2)),
            ("u^u * (1 + log(u))", u => Math.Pow(u, u)),
            ("sin(3 * u)", u => -Math.Cos(3 * u) / 3),
            ("u * cos(u * u)", u => Math.Sin(u * u) / 2),
            ("tan(u)", u => -Math.Log(Math.Cos(u))),
            ("atan(u)", u => u * Math.Atan(u) - Math.Log(1 + u * u) / 2),
            ("sinh(u) + 2 * cosh(u)", u => Math.Cosh(u) + 2 * Math.Sinh(u)),
            ("tanh(u)", u => Math.Log(Math.Cosh(u))),
            ("erfc(u)", u => u * MathNet.Numerics.SpecialFunctions.Erfc(u) - Math.Exp(-u * u) / Math.Sqrt(Math.PI)),
            ("u / (1 + u * u)", u => Math.Log(1 + u * u) / 2),
            ("abs(u - 0.5)", u => (u - 0.5) * Math.Abs(u - 0.5) / 2),
        ];
        string rates = string.Concat(cases.Select((each, i) => $"; y{i} = {each.Rate}"));
        string starts = string.Concat(cases.Select((_, i) => $"; y{i} = 1"));
        Solved row = One(Model($"u = 1{rates}", $"u = 0.2{starts}", 1, $"{Taylor}[summaries]\ncycle = false"));
        for (int i = 0; i < cases.Length; i++)
        {
            row.Near($"y{i}_final", 1 + cases[i].Integral(1.2) - cases[i].Integral(0.2), 1e-9);
        }
    }

    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void ExtremaMeansAndCrossingsKeepItsAccuracy(string device)
    {
        // x = 2 + cos t, in steps of about a radian. The cubic through their ends would be good to 1e-3.
        const string More = $"{Auto}[extinction]\nthreshold = {{ x = 1.5 }}";
        Solved row = One(Model("x = -y; y = x - 2", "x = 3; y = 0", 30, More), device);
        row.Near("x_min", 1, 1e-8);
        row.Near("y_max", 1, 1e-8);
        row.Near("x_mean", 2 + Math.Sin(30) / 30, 1e-8);
        row.Near("x_extinction_time", 2 * Math.PI / 3, 1e-8);
        row.Near("period", 2 * Math.PI, 1e-8);
    }

    [Fact]
    public void AKinkInTheStateIsLocated()
    {
        // The stock grows at a constant rate up to 1, and exponentially from there.
        One(Model("x = max(x, 1)", "x = 0.25", 3, Taylor)).Near("x_final", Math.Exp(2.25), 1e-7);
    }

    [Fact]
    public void ASharpResponseIsNotLeapt()
    {
        // Until x is near 500, every term of the response's series is 0.
        Solved row = One(Model("x = 1; y = (1 + tanh(50 * (x - 500.3))) / 2", "x = 0; y = 1", 1000, Taylor));
        row.Near("y_final", 500.7, 1e-6);
    }

    [Fact]
    public void ARootOfZeroDoesNotStopAuto() =>
        One(Model("x = 1; y = sqrt(x)", "x = 0; y = 1", 9, Auto)).Near("y_final", 19, 1e-6);

    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void OneMapRunsFromGentleToVeryStiff(string device)
    {
        const string More = $"{Auto}[parameters]\nk = {{ from = 1, to = 1e10, count = 11, scale = 'log' }}";
        foreach (Solved row in All(Model("x = k * (cos(t) - x)", "x = 1", 50, More), device))
        {
            double k = row["k"];
            Assert.Equal(Failure.None, row.Failure);
            row.Near("x_final", (k * k * Math.Cos(50) + k * Math.Sin(50)) / (k * k + 1), 1e-6);
        }
    }

    [Fact]
    public void ARowsBitsDoNotDependOnItsNeighbours()
    {
        const string Sweep =
            $"model = 'lotka-volterra'\n{Auto}[parameters]\nalpha = {{ from = 0.2, to = 2, count = 70 }}";
        List<Solved> together = All(Sweep);
        List<Solved> apart = All(Sweep, "128", batchSize: 3);
        Assert.Equal(together.Select(row => row.Values), apart.Select(row => row.Values));
    }
}
