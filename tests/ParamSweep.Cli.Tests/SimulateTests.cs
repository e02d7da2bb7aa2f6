using System.Globalization;

namespace ParamSweep.Cli.Tests;

public class SimulateTests : CommandTest
{
    [Theory]
    [InlineData("solver.method=rk4")]
    [InlineData("solver.step=0.003")]
    [InlineData("solver.precision=single")]
    [InlineData("solver.method=rosenbrock")]
    public void A_replayed_row_ends_in_its_own_final_values_though_it_is_chaotic(string setting)
    {
        Invoke("run", "lorenz", "--set", "rho=27:29:20", "--set", setting, "--device", "cpu", "--out", Result);
        Assert.Equal(0, Invoke("simulate", Result, "--row", "13", "--out", PathOf("orbit.parquet")).Code);
        Assert.Equal(1L, Query($"""
            select count(*) from '{Result}', '{PathOf("orbit.parquet")}'
            where "row" = 13 and t = end_time and x = x_final and y = y_final and z = z_final
            """));
    }

    [Fact]
    public void A_row_is_not_replayed_from_a_damaged_sweep()
    {
        Run(Decay);
        byte[] file = File.ReadAllBytes(Result);
        file[file.AsSpan().LastIndexOf("step = 0.01"u8) + "step = 0.0".Length] = (byte)'5';
        File.WriteAllBytes(Result, file);
        AssertRefused(Invoke("simulate", Result), "damaged");
    }

    [Fact]
    public void Chosen_times_between_steps_follow_the_solution()
    {
        double[][] rows = Numbers(Invoke("simulate", Save(Decay), "--set", "k=2", "--times", "0:1:8").Output, "t,x");
        Assert.Equal(8, rows.Length);
        Assert.All(rows, row => Assert.Equal(Math.Exp(-2 * row[0]), row[1], 1e-8));
    }

    [Fact]
    public void Methods_stand_side_by_side()
    {
        string[] lines = Invoke("simulate", Save(Decay), "--set", "k=1", "--times", "1", "--method", "euler,rk4")
            .Output.Split('\n');
        Assert.Equal("t,x,method", lines[0]);
        Assert.Matches($"^1,{Math.Pow(0.99, 100):F6}.*,euler", lines[1]);
        Assert.Matches($"^1,{Math.Exp(-1):F6}.*,rk4", lines[2]);
    }

    [Fact]
    public void A_row_that_stops_early_ends_there()
    {
        Outcome outcome =
            Invoke("simulate", Save(Decay), "--set", "k=1", "--set", "extinction.action=stop", "--times", "0,1");
        Assert.Equal([Math.Log(2), 0.5], Numbers(outcome.Output, "t,x")[1], (a, b) => Math.Abs(a - b) < 1e-7);
        Assert.Contains("ends early: extinct", outcome.Error);
    }

    [Theory]
    [InlineData("logistic", "a.svg")]
    [InlineData("lotka-volterra", "a.png")]
    [InlineData("hastings-powell", "a.png")]
    public void Any_number_of_states_is_drawn(string model, string name)
    {
        Assert.Equal(0, Invoke("simulate", model, "--out", PathOf(name)).Code);
        Assert.InRange(new FileInfo(PathOf(name)).Length, 10_000, 2_000_000);
    }

    [Theory]
    [InlineData("a.csv")]
    [InlineData("a.parquet")]
    public void A_trajectory_replaces_another_but_not_a_runs_result(string name)
    {
        string[] arguments = [Save(Decay), "--out", PathOf(name)];
        Assert.Equal((0, 0), (Invoke(["simulate", .. arguments]).Code, Invoke(["simulate", .. arguments]).Code));
        Assert.Equal(0, Invoke(["run", .. arguments, "--force"]).Code);
        byte[] result = File.ReadAllBytes(PathOf(name));
        Assert.Contains("holds a sweep's result", Invoke(["simulate", .. arguments]).Error);
        Assert.Equal(result, File.ReadAllBytes(PathOf(name)));
    }

    private static double[][] Numbers(string csv, string header)
    {
        string[] lines = csv.TrimEnd().Split('\n');
        Assert.Equal(header, lines[0]);
        return [.. lines[1..].Select(
            line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
    }
}
