namespace ParamSweep.Cli.Tests;

/// <summary>Survivors, observed outputs, and the user's own clock and names.</summary>
public class QuestionTests : CommandTest
{
    private const string Growth = """
        equations = { x = "k * x", y = "k * y" }
        outputs.total = "x + y"
        parameters.k = { from = 0, to = 2 }
        initial = { x = 1, y = 1 }

        """;

    [Fact]
    public void The_stronger_competitor_survives_unless_both_are_weak()
    {
        const string Competition = """
            equations = { u = "u * (1 - u - a * v)", v = "v * (1 - v - b * u)" }
            parameters = { a = [0.5, 1.5], b = [0.6, 1.4, 2] }
            initial = { u = 0.1, v = 0.1 }
            time.end = 500
            """;
        Outcome untracked = Run(Competition);
        Assert.Contains("vanishes in 5 rows", untracked.Error);
        Assert.Contains("extinction.threshold", untracked.Error);

        Outcome tracked = RunTo("-", Competition, "--set", "extinction.threshold=1e-6");
        Assert.Equal(["u+v", "u", "u", "v", "v", "u"], Cells(tracked, "surviving"));
        Assert.DoesNotContain("note:", tracked.Error);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(10)]
    public void Survivors_among_many_species_are_refined_shown_and_drawn(int count)
    {
        // Species i declines if m is above i, and the last one always lasts.
        string species = string.Concat(Enumerable.Range(1, count)
            .Select(i => $"equations.s{i} = '-s{i} * (m > {i})'\ninitial.s{i} = 1\n"));
        Outcome run = Run(species + $$"""
            parameters.m = { from = {{count - 1.7}}, to = {{count - 0.7}}, count = 2 }
            time.end = 10
            extinction.threshold = 0.01
            refine = { column = "surviving", levels = 4 }
            """, "--plot");
        Assert.True(run.Code == 0, run.Error);
        Assert.Equal(6L, Query($"select count(*) from '{Result}'"));
        Assert.Contains($"s{count - 1}+s{count}, s{count}", Invoke("show", Result).Output);
        Assert.Equal(0, Invoke("plot", Result, "--color", "surviving", "--out", PathOf("map.svg")).Code);
        Assert.Contains($"s{count - 1}+s{count}", File.ReadAllText(PathOf("map.svg")));
    }

    [Fact]
    public void A_population_that_comes_back_from_extinction_is_pointed_out()
    {
        Outcome outcome = Run(Decay.Replace("-k * x", "10 * k * (t - 0.5) * x"));

        // Its least size is exp(-1.25 k), which is under 0.5 from k = 0.6 on.
        Assert.Contains("in 5 rows, a state counted as extinct", outcome.Error);
        Assert.Contains("\"remove\"", outcome.Error);
    }

    [Fact]
    public void A_users_own_names_win_over_further_columns()
    {
        Outcome outcome = RunTo("-", """
            equations.x = "surviving + yield_min + x_sd"
            parameters = { surviving = [1], yield_min = [2], x_sd = [3] }
            outputs.yield = "x"
            initial.x = 7
            time.end = 1
            extinction.threshold = 0.1
            summaries.spread = true
            """);
        string[] columns = ["surviving", "yield_min", "x_sd", "surviving_", "yield_min_"];
        Assert.Equal(["1", "2", "3", "x", "7"], columns.Select(column => Cells(outcome, column)[0]));
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData("time.start = 1999", 2)]
    public void An_output_is_fitted_and_drawn_with_the_datas_own_times(string start, int doublings)
    {
        Save($"Year,Both\n2000,{2 * doublings}\n2001,{4 * doublings}\n2002,{8 * doublings}\n", "counts.csv");
        const string Data = "data = { file = 'counts.csv', time = 'Year', columns = { total = 'Both' } }\n";
        Outcome outcome = Invoke("fit", Save(Growth + Data + start), "--out", "-", "--plot", PathOf("fit.svg"));
        Assert.StartsWith("0.693147", Cells(outcome, "k")[0]);
        string picture = File.ReadAllText(PathOf("fit.svg"));
        Assert.All(["Year", "2001", "Both, observed"], text => Assert.Contains(text, picture));
    }

    [Fact]
    public void An_output_that_jumps_where_the_row_may_be_held_is_not_fitted()
    {
        string held = Growth.Replace("k * x", "k - 3 * (x > 2)").Replace("x + y", "x > 2");
        string sweep = Save(held + "data.observed.total = { times = [0, 1], values = [0, 0.5] }");
        AssertRefused(Invoke("fit", sweep), "running total");
    }

    [Fact]
    public void A_simulation_is_on_the_users_clock()
    {
        string sweep = Save("equations.x = '1'\noutputs.now = 't'\ninitial.x = 0\ntime = { start = -10, end = 0.5 }");
        Outcome outcome = Invoke("simulate", sweep, "--times=-10,0.1,0.5");
        Assert.Equal(["-10", "0.1", "0.5"], Cells(outcome, "t"));
        Assert.Equal(10.1, double.Parse(Cells(outcome, "x")[1], provider: null), 9);
        Assert.Equal(0.1, double.Parse(Cells(outcome, "now")[1], provider: null), 9);
        AssertRefused(Invoke("simulate", sweep, "--times=-11"), "from -10 to the end, 0.5");
    }

    [Theory]
    [InlineData("time = { start = 5, end = 5 }", "must be above 5")]
    [InlineData("time = { start = 5, end = 9, transient = 2 }", "must be at least 5")]
    [InlineData("time = { start = 5, end = 9 }\n[[events]]\nat = 2\nset.x = 0", "before time.start")]
    [InlineData("time.end = 1\nmilestones.half = 'x == 0.5'", "holds for a while")]
    [InlineData("time.end = 1\nmilestones.end = 'x < 0.5'", "two columns named 'end_time'")]
    [InlineData("time = { end = 1, until = 'settled' }\nmilestones.half = 'x < 0.5'", "after it has settled")]
    public void Times_and_milestones_that_make_no_sense_are_refused(string keys, string cause) =>
        AssertRefused(Run($"equations.x = '-x'\ninitial.x = 1\n{keys}"), cause);

    private static string[] Cells(Outcome outcome, string column)
    {
        Assert.True(outcome.Code == 0, outcome.Error);
        string[][] rows = [.. outcome.Output.Trim().Split('\n').Select(line => line.Trim().Split(','))];
        return [.. rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], column)])];
    }
}
