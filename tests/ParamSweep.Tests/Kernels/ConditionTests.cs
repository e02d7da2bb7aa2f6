using ParamSweep.Kernels;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Kernels;

/// <summary>Events that a condition sets off, against closed forms.</summary>
public sealed class ConditionTests
{
    [Theory]
    [InlineData("cpu", "")]
    [InlineData("cpu", "[solver]\nstep = 0.01")]
    [InlineData("ilgpu-cpu", "")]
    public void AHarvestAtALevelRepeatsWithTheLogisticCurve(string device, string solver)
    {
        string more = $"transient = 100\n[parameters]\nr = [0.3, 1, 2.5]\n{When("N >= 80", "N = 'N / 2'")}{solver}";
        foreach (Solved row in All(Model("N = r * N * (1 - N / 100)", "N = 5", 200, more), device))
        {
            Assert.Equal("periodic", row.Regime);
            row.Near("period", Math.Log(6) / row["r"], 1e-6 * row["period"]);
            Assert.Equal((40, 80), (row["N_min"], row["N_max"]));
        }
    }

    [Theory]
    [InlineData("double", 1e-7)]
    [InlineData("single", 1e-4)]
    public void TwoLevelsSwitchAParameterOnAndOff(string precision, double slack)
    {
        string events = When("x > 0.8", "u = 0") + When("x < 0.2", "u = 1");
        string more = $"transient = 50\n[parameters]\nu = 1\n{events}[solver]\nprecision = '{precision}'";
        One(Model("x = u - x", "x = 0.5", 100, more)).Near("period", 2 * Math.Log(4), slack);
    }

    [Fact]
    public void ADurationRunsFromWhenTheConditionTurnedTrue()
    {
        string more = $"transient = 50\n[parameters]\nu = 1\n{When("x > 0.8", "u = 0")}duration = 1";
        Solved row = One(Model("x = u - x", "x = 0.5", 100, more));
        row.Near("x_min", 0.8 / Math.E, 1e-8);
        row.Near("period", 1 + Math.Log((1 - 0.8 / Math.E) / 0.2), 1e-7);
    }

    [Fact]
    public void AConditionThatHoldsAtTheStartHasNotTurnedTrue() =>
        One(Model("x = 1", "x = 2", 3, When("x > 1", "x = 0"))).Near("x_final", 5, 1e-12);

    [Fact]
    public void OneEventSetsOffAnotherAtTheSameTime()
    {
        string events = When("y > 0.5", "x = 0, y = 0") + When("x > 1", "y = 1");
        Solved row = One(Model("x = 1; y = 0", "x = 0; y = 0", 10.5, events));
        Assert.Equal(1, row["x_max"]);
        row.Near("x_final", 0.5, 1e-8);
    }

    [Fact]
    public void ARowCanRestAfterItsLastEvent()
    {
        Solved row = One(Model("x = u - x", "x = 0", 100, $"[parameters]\nu = 1\n{When("x > 0.9", "u = 0.5")}"));
        Assert.Equal("steady", row.Regime);
        row.Near("x_equilibrium", 0.5, 1e-12);
    }

    [Fact]
    public void TheDisplacementIsCarriedThroughAnEvent()
    {
        // y shrinks by half at each reset of x, which comes once in a unit of time.
        string more = $"transient = 10.5\n{When("x > 1", "x = 0, y = 'y / 2'")}[summaries]\nlyapunov = true";
        One(Model("x = 1; y = 0.7 * y", "x = 0; y = 1", 1010.5, more)).Near("lyapunov", 0.7 - Math.Log(2), 1e-3);
    }

    [Theory]
    [InlineData("x = v; v = -1", "x = 1; v = 0", "x <= 0", "v = '-0.5 * v'", 4.242640687)]
    [InlineData("x = 1", "x = 0", "x > 1", "x = 1", 1)]
    public void EndlessChatterFailsWhereTimeStandsStill(string model, string start, string when, string set, double at)
    {
        Solved row = One(Model(model, start, 10, When(when, set)));
        Assert.Equal(("failed", Failure.Chatter), (row.Regime, row.Failure));
        row.Near("end_time", at, 1e-4);
    }

    [Theory]
    [InlineData("x == 1", "holds for a while")]
    [InlineData("x - 1", "holds for a while")]
    [InlineData("2 > 1", "never changes")]
    public void AConditionThatCannotTurnTrueIsRefused(string condition, string cause)
    {
        var fault = Assert.Throws<InputException>(() => One(Model("x = 1", "x = 0", 2, When(condition, "x = 0"))));
        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
    }

    private static string When(string condition, string set) =>
        $"[[events]]\nwhen = '{condition}'\nset = {{ {set} }}\n";
}
