using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Kernels;

/// <summary>Switches in time and in the state, against closed forms.</summary>
public sealed class SwitchTests
{
    private const string Lyapunov = "[summaries]\nlyapunov = true\n";

    public static TheoryData<string> BothKinds => ["cpu", "ilgpu-cpu"];

    [Theory]
    [MemberData(nameof(BothKinds))]
    public void NoStepLeapsAShortSeason(string device)
    {
        const string Stock = "x = 0.5 * x * (1 - x) - 3 * (mod(t, 1) >= 0.5) * (mod(t, 1) < 0.6) * x";
        Solved row = One(Model(Stock, "x = 1", 200, "transient = 190"), device);
        Assert.Equal("periodic", row.Regime);
        row.Near("period", 1, 1e-5);
        row.Near("x_mean", 0.4, 4e-6);
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public void AStockThatRestsBetweenSeasonsIsPeriodic(string device)
    {
        const string Stock = "x = r * x * (1 - x) - 0.2 * x * heav(w - mod(t - 100, 365))";
        const string More = "transient = 1825\n[parameters]\nr = [0.1, 1]\nw = [2, 60]";
        foreach (Solved row in All(Model(Stock, "x = 0.5", 3650, More), device))
        {
            Assert.Equal("periodic", row.Regime);
            row.Near("period", 365, 365e-5);
            row.Near("x_mean", 1 - 0.2 * row["w"] / (365 * row["r"]), 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public void OnePulseAtASweptTimeIsFound(string device)
    {
        const string Pulse = "n = (t > on) * (t < on + 1) * (1 - n) - n";
        foreach (Solved row in All(Model(Pulse, "n = 0", 1000, "[parameters]\non = [2, 35.25, 800]"), device))
        {
            row.Near("n_max", (1 - Math.Exp(-2)) / 2, 1e-7);
        }
    }

    [Theory]
    [InlineData("exp(-((t - on) / 0.1)^2)", 0.17724538509055160)]
    [InlineData("exp(-((t - on) / 0.01)^4)", 0.01812804954110954)]
    [InlineData("1 / (1 + ((t - on) / 0.01)^8)", 0.02052344305954062)]
    [InlineData("tanh((t - on) / 0.001) - tanh((t - on - 0.05) / 0.001)", 0.1)]
    [InlineData("max(0, 1 - abs(t - on) / 0.01)", 0.01)]
    public void ANarrowPulseAddsItsIntegral(string pulse, double integral)
    {
        foreach (Solved row in All(Model($"n = {pulse}", "n = 1", 1000, "[parameters]\non = [100, 517.3, 900]")))
        {
            row.Near("n_final", 1 + integral, 1e-6);
        }
    }

    [Fact]
    public void ASeasonWrittenWithACosineHasItsLength()
    {
        const string Levels = "[parameters]\nc = [0, 0.9, 0.9999, 0.999999]";
        foreach (Solved row in All(Model("x = cos(2 * pi * t) > c", "x = 0", 1000, Levels)))
        {
            double open = 1000 * Math.Acos(row["c"]) / Math.PI;
            row.Near("x_final", open, 1e-6 * open);
        }
    }

    [Fact]
    public void AStockThatRunsOutIsExactlyZero()
    {
        Solved row = One(Model("x = 0.1 * x - if(x > 0, 1, 0)", "x = 5", 100, "[extinction]\nthreshold = 0"));
        Assert.Equal((0, 0), (row["x_final"], row["x_min"]));
        row.Near("x_extinction_time", 10 * Math.Log(2), 1e-6);
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public void AnEpidemicSlidesAlongItsTriggerLevel(string device)
    {
        const string Contacts = "0.3 * if(I > level, 0.3, 1) * S * I";
        string text = Model(
            $"S = -{Contacts}; I = {Contacts} - 0.1 * I",
            "S = 0.999; I = 0.001",
            1500,
            "[parameters]\nlevel = [0.01, 0.05]\n[solver]\nmax_steps = 5000");
        foreach ((Solved row, double left) in All(text, device).Zip([0.25820975, 0.18245678]))
        {
            Assert.Equal(row["level"], row["I_max"], 1e-12);
            row.Near("S_final", left, 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public void AStockRestsOnItsHarvestThreshold(string device)
    {
        const string Stock = "x = x * (1 - x) - 0.5 * x * heav(x - c)";
        foreach (Solved row in All(Model(Stock, "x = 0.05", 100, "[parameters]\nc = [0.2, 0.6, 0.9]"), device))
        {
            Assert.Equal(("steady", "stable"), (row.Regime, row.Label("stability")));
            row.Near("x_equilibrium", Math.Max(row["c"], 0.5), 1e-9);
        }
    }

    [Fact]
    public void RestOnASlantedSurfaceHasTheEigenvalueOfSliding()
    {
        // On p = q the blended rates give p' = p (0.35 - 0.75 p).
        const string Pair = "p = p * (1 - p) - 0.8 * p * heav(p - q); q = 0.5 * q * (1 - q) - 0.8 * q * heav(q - p)";
        Solved row = One(Model(Pair, "p = 0.9; q = 0.1", 200, $"transient = 100\n{Lyapunov}"));
        Assert.Equal("steady", row.Regime);
        row.Near("q_equilibrium", 0.35 / 0.75, 1e-9);
        row.Near("eigenvalue_real", -0.35, 1e-8);
        row.Near("lyapunov", -0.35, 1e-4);
    }

    [Fact]
    public void LoopsRoundAThresholdOfThePreyEndInRest()
    {
        const string Pair = "x = x * (1 - x / 10 - y); y = y * (x - 1) - 0.5 * y * heav(1.2 - x)";
        Solved row = One(Model(Pair, "x = 2; y = 1", 600, "transient = 400"));
        Assert.Equal("steady", row.Regime);
        row.Near("x_final", 1.2, 1e-9);
        row.Near("y_final", 0.88, 1e-9);
    }

    [Theory]
    [InlineData("rk4")]
    [InlineData("dopri5")]
    [InlineData("rosenbrock")]
    public void ARowFollowsAMovingLevel(string method)
    {
        string more = $"transient = 500\n[solver]\nmethod = '{method}'";
        Solved row = One(Model("x = 3 * heav(0.8 + 0.1 * cos(t) - x) - x", "x = 0.5", 1000, more));
        Assert.Equal("periodic", row.Regime);
        row.Near("x_final", 0.8 + 0.1 * Math.Cos(1000), 1e-12);
        row.Near("x_min", 0.7, 1e-6);
    }

    [Theory]
    [MemberData(nameof(BothKinds))]
    public void WithABareStepTheRangeCoversTheChatter(string device)
    {
        const string More = "transient = 20\n[solver]\nstep = 0.0001";
        Solved row = One(Model("x = 3 * heav(0.8 + 0.1 * cos(t) - x) - x", "x = 0.5", 40, More), device);
        row.Near("x_min", 0.7, 1e-3);
        row.Near("x_max", 0.9, 1e-3);
    }

    [Theory]
    [InlineData("cpu", "")]
    [InlineData("cpu", "[solver]\nstep = 0.05")]
    [InlineData("ilgpu-cpu", "")]
    public void ASwitchMakesNoChaos(string device, string solver)
    {
        const string Pair = "x = x * (1 + eps * sin(1.726087 * t) - x / 5) - x * y / (1 + x);"
            + "y = x * y / (1 + x) - 0.5 * y - 0.04 * y * heav(y - 1.5)";
        string more = $"transient = 1000\n[parameters]\neps = [0, 0.02]\n{Lyapunov}{solver}";
        List<Solved> rows = All(Model(Pair, "x = 1; y = 1", 8000, more), device);
        Assert.Equal("periodic", rows[0].Regime);
        Assert.NotEqual("chaotic", rows[1].Regime);
        Assert.All(rows, row => row.Near("lyapunov", 0, 0.002));
    }

    [Fact]
    public void AStepOfExactlyOneLifetimeIsNotTakenForExact()
    {
        const string Doses = "[[events]]\nat = [10, 11]\nset = { x = 'x + 1' }";
        One(Model("x = -x", "x = 0", 1000, Doses)).Near("x_max", 1 + Math.Exp(-1), 1e-7);
    }
}
