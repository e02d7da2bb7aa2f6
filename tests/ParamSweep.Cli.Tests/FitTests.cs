namespace ParamSweep.Cli.Tests;

public class FitTests : CommandTest
{
    private const string Data = "\n[data]\nfile = 'data.csv'\n";

    private double Fitted(string column) => (double)Query($"select {column} from '{Result}'")!;

    [Theory]
    [InlineData("linear", "cpu")]
    [InlineData("log", "ilgpu-cpu")]
    public void The_misfit_takes_uneven_repeated_and_missing_observations(string residuals, string device)
    {
        Save("time,x\n10.7,0.4\n10,1.5\n10.25,NA\n10.7,0.6\n11,0.1\n", "data.csv");
        Invoke("run", Save($"{Decay}{Data}residuals = '{residuals}'"), "--set", "k=2", "--set", "solver.step=0.003",
            "--device", device, "--out", Result);
        Func<double, double> level = residuals == "log" ? Math.Log : value => value;
        (double Time, double Value)[] seen = [(0, 1.5), (0.7, 0.4), (0.7, 0.6), (1, 0.1)];
        Assert.Equal(
            seen.Sum(each => Math.Pow(level(Math.Exp(-2 * each.Time)) - level(each.Value), 2)), Fitted("misfit"), 1e-9);
    }

    [Theory]
    [InlineData("fit")]
    [InlineData("simulate")]
    [InlineData("run", "--force")]
    public void No_output_replaces_the_data(params string[] command)
    {
        const string Counts = "t,x\n0,1\n1,0.5\n";
        string data = Save(Counts, "counts.csv");
        string sweep = Save($"{Decay}\n[data]\nfile = 'counts.csv'");
        AssertRefused(Invoke([.. command, sweep, "--out", data]), "would replace");
        Assert.Equal(Counts, File.ReadAllText(data));
    }

    [Fact]
    public void The_pelt_counts_give_scipys_optimum()
    {
        Outcome outcome = Invoke("fit", InRepository("sweeps/lynx-hare-fit.toml"), "--out", Result, "--plot");
        Assert.Equal((0, ""), (outcome.Code, outcome.Error));
        Assert.Equal(594.7446, Fitted("misfit"), 1e-4);
        Assert.Equal(
            [0.48120, 0.024832, 0.027533, 0.92602, 34.914, 3.8619],
            "alpha beta delta gamma prey_initial predator_initial".Split(' ').Select(Fitted),
            (a, b) => Math.Abs(a / b - 1) < 2e-5);
        Assert.True(File.Exists(PathOf("result.png")));
    }

    [Fact]
    public void Parameters_are_recovered_with_a_state_unobserved()
    {
        // A is turned into B at the rate a = 0.3, and B is lost at the rate b = 1.1. Only B is seen.
        Save("t,B\n" + string.Concat(new[] { 0, 0.4, 1, 1.7, 3, 5, 9 }.Select(
            t => $"{t},{2 * 0.3 / 0.8 * (Math.Exp(-0.3 * t) - Math.Exp(-1.1 * t))}\n")), "data.csv");
        Invoke("fit", Save("""
            equations = { A = "-a * A", B = "a * A - b * B" }
            initial = { A = 2, B = 0 }
            parameters = { a = { from = 0.05, to = 5 }, b = { from = 0.05, to = 5 } }
            """ + Data), "--out", Result, "--set", "sampling.count=2000");
        Assert.Equal([0.3, 1.1], [Fitted("a"), Fitted("b")], (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Fact]
    public void Standard_errors_are_those_of_a_straight_lines_regression()
    {
        // The line 0.8 t + 1.3 leaves a sum of squares of 1.8, and the times' own is 5.
        Save("t,x\n0,1\n1,3\n2,2\n3,4\n", "data.csv");
        Invoke("fit",
            Save("equations.x = 'v'\ninitial.x = { from = -9, to = 9 }\nparameters.v = { from = -9, to = 9 }" + Data),
            "--out", Result, "--set", "sampling.count=200");
        Assert.Equal(
            [0.8, 1.3, 1.8, Math.Sqrt(0.9 / 5), Math.Sqrt(0.9 * (0.25 + 2.25 / 5))],
            "v x_initial misfit v_se x_initial_se".Split(' ').Select(Fitted), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Theory]
    [InlineData("k=0.1:0.5", "c=1", "k sits on a bound")]
    [InlineData("k=0.1:5", "c=0.1:5", "k cannot be identified[^$]*c cannot be identified")]
    public void A_doubtful_value_is_named(string first, string second, string warning)
    {
        Save("t,x\n0,1\n0.5,0.61\n0.7,0.5\n1,0.37\n", "data.csv");
        string sweep = Save(Decay.Replace("-k", "-c * k").Replace("[parameters]", "[parameters]\nc = 1") + Data);
        Assert.Matches(
            warning, Invoke("fit", sweep, "--set", first, "--set", second, "--set", "sampling.count=200").Error);
    }

    [Fact]
    public void What_cannot_be_fitted_is_refused()
    {
        Save("t,x\n0,1\n2,0\n", "data.csv");
        AssertRefused(Invoke("fit", Save(Decay)), "nothing to fit");
        AssertRefused(Invoke("fit", Save($"{Decay}{Data}columns.x = 'Hare'")), "no column 'Hare'");
        AssertRefused(Invoke("fit", Save($"{Decay}{Data}residuals = 'log'")), "data.csv:3");
        AssertRefused(Invoke("fit", Save(Decay + Data)), "before the last observation");
        AssertRefused(Invoke("fit", Save(Decay + Data), "--set", "time.end=2", "--set", "k=1,2"), "no bounds");
    }
}
