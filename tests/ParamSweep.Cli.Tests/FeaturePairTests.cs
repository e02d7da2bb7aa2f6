namespace ParamSweep.Cli.Tests;

/// <summary>Noise, settling, measured series and sensitivity, each with other features, against closed forms.</summary>
public class FeaturePairTests : CommandTest
{
    /// <summary>log(x) is a Brownian motion with the drift -1.045 and the standard deviation 0.3 sqrt(t).</summary>
    private const string Noise = """
        equations.x = "-k * x"
        noise.x = "0.3 * x"
        initial.x = 1
        solver.step = 0.002
        """;

    private const string NoisyRows = $"{Noise}\nparameters.k = 1\ntime.end = 3\nsampling.replicates = 2000";

    /// <summary>x rises to 1 / k.</summary>
    private const string Settled = """
        equations.x = "1 - k * x"
        initial.x = 0
        parameters.k = { from = 0.5, to = 2, count = 7 }
        time.end = 1e5
        time.until = "settled"
        """;

    /// <summary>The rain is t - 1900, so x = exp(-k (t - 1900)^2 / 2).</summary>
    private const string Forced = """
        equations.x = "-k * rain * x"
        forcing.readings.rain = { times = [1890, 1901, 1910], values = [-10, 1, 10] }
        initial.x = 1
        parameters.k = { from = 0.5, to = 2, count = 7 }
        time.start = 1900
        time.end = 1902
        """;

    /// <summary>x ends at a + b, whose variances are as 1 to 4.</summary>
    private const string Sum = """
        equations.x = "20 * (a + b - x)"
        initial.x = 0
        parameters.a = { from = 0, to = 1 }
        parameters.b = { from = 0, to = 2 }
        time.end = 100
        sampling.count = 1024
        """;

    private const string Study = "sensitivity --column x_final";
    private const string SharesOfSum = "max(abs(total - if(parameter = 'a', 0.2, 0.8))) < 0.01";
    private const string AtRest = "bool_and(regime = 'steady' and end_time < 1e3 and abs(x_mean * k - 1) < 1e-6)";

    /// <summary>Each has a command, a sweep, and what must hold of its table. Chance is given four errors.</summary>
    private static readonly Dictionary<string, (string Command, string Sweep, string Truth)> Working = new()
    {
        ["noise, milestones and outputs"] = (
            "run", $"{NoisyRows}\nmilestones.low = 'log(x) <= -1'\noutputs.y = 'log(x)'",
            "abs(avg(low_time) - 1 / 1.045) < 0.035 and abs(avg(y_mean) + 1.045 * 1.5) < 0.027"),
        ["noise and forcing"] = (
            "run", $"{Forced}\nnoise.x = '0.3 * x'\nsolver.step = 0.01\nsampling.replicates = 300",
            "abs(avg(ln(x_final) + 2 * k) + 0.09) < 0.037 and abs(var_samp(ln(x_final) + 2 * k) - 0.18) < 0.022"),
        ["noise and sensitivity"] = (
            "sensitivity --column log(x_final)", $"{Noise}\nparameters.k = [0.7, 1.3]\ntime.end = 1",
            "count(*) = 2 and max(abs(total - 0.5)) < 0.05"),
        ["settled and refinement"] = (
            "run", $"{Settled}\nrefine = {{ column = 'x_mean < 0.9', levels = 3 }}",
            $"{AtRest} and min(abs(k - 1 / 0.9)) < 1 / 32"),
        ["settled and a regular harvest"] = (
            "run", $"{Settled}\n[[events]]\nevery = 1\nset.x = 'x / 2'",
            "bool_and(regime = 'periodic' and end_time < 1e3 and abs(period - 1) < 1e-6"
                + " and abs(x_max * k - (1 - exp(-k)) / (1 - exp(-k) / 2)) < 1e-5)"),
        ["settled and a late event"] = (
            "run", $"{Settled}\n[[events]]\nat = 5000\nset.k = '2 * k'",
            "bool_and(regime = 'steady' and end_time between 5000 and 5e4 and abs(x_mean * k - 0.5) < 1e-6)"),
        ["settled and when"] = (
            "run", $"{Settled}\n[[events]]\nwhen = 'x >= 0.4'\nset.x = 0",
            "bool_and(end_time < 1e3 and coalesce(abs(period + ln(1 - 0.4 * k) / k), 1) < 1e-6)"),
        ["settled and forcing"] = (
            "run",
            Settled.Replace("1 - k", "rain - k")
                + "\nforcing = { repeat = 2, readings.rain = { times = [0, 1], values = [0, 2] } }",
            "bool_and(regime = 'periodic' and end_time < 1e3 and abs(period - 2) + abs(x_mean * k - 1) < 1e-5)"),
        ["settled and fit"] = (
            "fit", $"{Settled}\nsampling.count = 32\ndata.observed.x = {{ times = [1, 900], values = [0.6321206, 1] }}",
            "abs(k - 1) < 1e-5"),
        ["forcing and time.start"] = (
            "run", $"{Forced}\nsolver.method = 'auto'\nmilestones.half = 'x <= 0.5'",
            "bool_and(abs(x_final - exp(-2 * k)) + coalesce(abs(half_time - 1900 - sqrt(2 * ln(2) / k)), 1) < 1e-6)"),
        ["forcing and fit"] = (
            "fit",
            $"{Forced}\nsampling.count = 32\ndata.observed.x = {{ times = [1901, 1902], values = [0.5, 0.0625] }}",
            "abs(k - 2 * ln(2)) < 1e-6"),
        ["sensitivity and auto"] = (Study, $"{Sum}\nsolver.method = 'auto'", SharesOfSum),
        ["sensitivity and settled"] = (Study, $"{Sum}\ntime.until = 'settled'", SharesOfSum),
    };

    /// <summary>Each has a command, a sweep, and part of the reason that must be given.</summary>
    private static readonly Dictionary<string, (string Command, string Sweep, string Reason)> Refused = new()
    {
        ["noise and settled"] = ("run", $"{NoisyRows}\ntime.until = 'settled'", "never settles"),
        ["noise and auto"] = ("run", $"{NoisyRows}\nsolver.method = 'auto'", "no Taylor series"),
        ["settled and milestones"] = ("run", $"{Settled}\nmilestones.half = 'x > 0.5'", "after it has settled"),
        ["sensitivity and a table"] = (Study, $"{Settled}\nsampling.table = 'points.csv'", "its own points"),
    };

    public static TheoryData<string> WorkingPairs => [.. Working.Keys];

    public static TheoryData<string> RefusedPairs => [.. Refused.Keys];

    [Theory]
    [MemberData(nameof(WorkingPairs))]
    public void A_pair_gives_its_closed_form(string pair)
    {
        (string command, string sweep, string truth) = Working[pair];
        Outcome outcome = Try(command, sweep);
        Assert.True(outcome.Code == 0, outcome.Error);
        Assert.Equal(true, Query($"select {truth} from '{Result}'"));
    }

    [Theory]
    [MemberData(nameof(RefusedPairs))]
    public void A_pair_is_refused_before_any_work(string pair)
    {
        (string command, string sweep, string reason) = Refused[pair];
        Save("x\n0\n1\n", "points.csv");
        AssertRefused(Try(command, sweep), reason);
        Assert.Empty(Directory.GetFileSystemEntries(Folder, "result*"));
    }

    [Fact]
    public void Settled_rows_are_the_same_when_a_run_takes_up_what_a_shard_left()
    {
        Run(Settled);
        Assert.Equal(true, Query($"select {AtRest} from '{Result}'"));

        Assert.Equal(0, RunTo(PathOf("parts"), Settled, "--shard", "0/3").Code);
        Assert.Equal(0, RunTo(PathOf("parts"), Settled).Code);
        AssertSameRows(Result, PathOf("parts"));
    }

    private Outcome Try(string command, string sweep) =>
        Invoke([.. command.Split(' '), Save(sweep), "--device", "cpu", "--out", Result]);
}
