namespace ParamSweep.Cli.Tests;

/// <summary>Each pair of features works, or is refused with a reason before any work.</summary>
public class CombinationTests : CommandTest
{
    private static readonly Dictionary<string, string[]> Features = new()
    {
        ["harvest"] = ["\n[[events]]\nevery = 0.3\nset.X = 'x'"],
        ["shocks"] = ["\n[[events]]\nrate = 2\nduration = 0.1\nset.k = 'k + 0 * normal(0, 1)'",
            "sampling.replicates=2"],
        ["refine"] = ["", "refine.column=extinct", "refine.levels=2"],
        ["design"] = ["", "sampling.design=latin-hypercube", "sampling.count=9"],
        ["table"] = ["\n[sampling]\ntable = 'points.csv'"],
        ["data"] = ["\n[data]\nfile = 'data.csv'"],
        ["single"] = ["", "solver.precision=single"],
        ["lyapunov"] = ["", "summaries.lyapunov=true"],
        ["controlled"] = ["", "solver.step=none"],
        ["shards"] = [""],
    };

    private static readonly string[] Refused =
        ["refine shocks", "design refine", "refine table", "refine shards", "design table"];

    public static TheoryData<string> Pairs =>
        [.. from a in Features.Keys from b in Features.Keys where string.CompareOrdinal(a, b) < 0 select $"{a} {b}"];

    public static TheoryData<string> Methods => [.. Labels.All<Sweeps.Method>()];

    [Theory]
    [MemberData(nameof(Pairs))]
    public void Features_work_together_on_an_ode_model(string pair)
    {
        string[] words = Words(pair.Split(' '));
        string[][] shards = pair.Contains("shards") ? [["--shard", "1/2"], ["--shard", "0/2"]] : [[]];
        Outcome[] outcomes = [.. shards.Select(shard => Invoke(["run", .. words, "--out", PathOf("parts"), .. shard]))];
        if (Refused.Contains(pair))
        {
            AssertRefused(outcomes[0], "error: ");
            Assert.False(Path.Exists(PathOf("parts")));
            return;
        }

        Assert.All(outcomes, outcome => Assert.True(outcome.Code == 0, outcome.Error));
        string exact = pair.Contains("table") ? "exp(-k * c)" : "exp(-k)";
        Assert.Equal(true, Query(
            $"select bool_and(coalesce(abs(x_final - {exact}) < 1e-5, false)) from '{PathOf("parts")}/*.parquet'"));
        Assert.Equal(0, Invoke("plot", PathOf("parts")).Code);
        Assert.Equal(0, Invoke("simulate", PathOf("parts"), "--row", "0").Code);
    }

    [Theory]
    [InlineData("harvest")]
    [InlineData("single")]
    [InlineData("refine")]
    [InlineData("design")]
    public void An_ode_model_is_fitted(string feature)
    {
        Assert.Equal(
            0, Invoke(["fit", .. Words(["data", feature]), "--set", "sampling.count=50", "--out", Result]).Code);
        Assert.Equal(Math.Log(2), (double)Query($"select k from '{Result}'")!, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Single_precision_works_with_each_method(string method)
    {
        Invoke(["run", .. Words(["single", "controlled"]), "--set", $"solver.method={method}", "--out", Result]);
        Assert.InRange((double)Query($"select max(coalesce(abs(x_final - exp(-k)), 1)) from '{Result}'")!, 0, 1e-3);
    }

    [Fact]
    public void Replicates_reduce_to_a_chance_with_its_interval()
    {
        // One shock is fatal, so the chance by time 1 is 1 - exp(-k), and half of those come before the median.
        Run($"{Decay.Replace("-k * x", "0")}\n[sampling]\nreplicates = 20000\n[[events]]\nrate = 'k'\nset.x = 0",
            "--set", "k=0,1", "--set", "solver.step=1");
        Assert.Equal(0, Invoke("show", Result, "--by-point", "--out", PathOf("risk.parquet")).Code);
        Assert.Equal(2L, Query($"""
            select count(*) from '{PathOf("risk.parquet")}' where replicates = 20000 and if(k = 0,
                extinction_chance =
                    0 and abs(extinction_chance_high - 3.8415 / 20003.8415) < 1e-8 and median_extinction_time is null,
                abs(extinction_chance - 1 + exp(-1)) < 0.014 and abs(
                    median_extinction_time + ln(0.5 + exp(-1) / 2)) < 0.014
                and abs(extinction_chance_high - extinction_chance_low - 3.92 * sqrt(0.2325 / 20000)) < 2e-4)
            """));
        Assert.Equal(0, Invoke("plot", PathOf("risk.parquet")).Code);
        string last = Invoke("simulate", Result, "--row", "20003", "--times", "1").Output.Split('\n')[1];
        Assert.Equal($"1,{Query($"select x_final from '{Result}' where \"row\" = 20003")}", last);
    }

    private string[] Words(string[] features)
    {
        Save("par k=1,c=1\nx'=-c*k*x\nx(0)=1\n@ total=1,dt=.01", "model.ode");
        Save("site,c\na,1\nb,2\n", "points.csv");
        Save("t,x\n0,1\n1,0.5\n", "data.csv");
        return
        [
            Save("model = 'model.ode'\nparameters.K = { from = 0.1, to = 1, count = 5 }\nextinction.threshold = 0.5"
                + string.Concat(features.Select(feature => Features[feature][0]))),
            .. features.SelectMany(feature => Features[feature][1..]).SelectMany(setting => new[] { "--set", setting }),
        ];
    }
}
