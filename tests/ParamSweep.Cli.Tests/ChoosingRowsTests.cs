namespace ParamSweep.Cli.Tests;

/// <summary>Rows chosen by formulas, by rank and by their values, in a result where x = x(0) exp(-k t).</summary>
public class ChoosingRowsTests : CommandTest
{
    [Fact]
    public void The_best_rows_are_named_with_their_inputs_and_nulls_are_counted()
    {
        Run(Decay);
        Assert.Matches(@"^row +k +regime +x_final\s+0 +0.1 +\w+ +0.9048374\s+1 +0.2 +\w+ +0.8187308\s+$",
            Invoke("show", Result, "--highest", "x_final", "--top", "2").Output);
        Assert.Matches(@"\n4 +0.5 [^\n]*\n3 +0.4 ", Invoke("show", Result, "--lowest", "abs(k - 0.48)").Output);

        Outcome times = Invoke("show", Result, "--lowest", "extinction_time");
        Assert.Matches(@"extinction_time\s+9 +1 +\w+ +0.693147", times.Output);
        Assert.Contains("null in 6 rows", times.Error);
        AssertRefused(Invoke("show", Result, "--highest", "regime"), "holds categories");
        AssertRefused(Invoke("show", Result, "--highest", "k", "--lowest", "k"), "Give one of them");
    }

    [Fact]
    public void Rows_are_simulated_together_or_found_by_their_values()
    {
        Run(Decay, "--set", "x=1,2,4");
        string table = PathOf("orbits.parquet");
        Assert.Equal(0, Invoke("simulate", Result, "--row", "21,3,8", "--out", table).Code);
        Assert.Equal(3 * 1001L, Query($"""
            select count(*) from '{table}' join '{Result}' using ("row") where abs(x - x_initial * exp(-k * t)) < 1e-8
            """));
        Assert.Equal(0, Invoke("simulate", Result, "--row", "3,8", "--out", PathOf("rows.png")).Code);

        Outcome nearest = Invoke("simulate", Result, "--set", "k=0.33", "--set", "time.end=2", "--times", "2");
        Assert.Contains("row 7 (k = 0.3, x_initial = 2)", nearest.Error);
        Assert.Contains("2,1.097623", nearest.Output);
        Assert.Contains("row 29 ", Invoke("simulate", Result, "--set", "x=3.5", "--set", "k=1e30").Error);

        // With a row, a value replaces the row's own.
        Outcome changed = Invoke("simulate", Result, "--row", "0", "--set", "k=0.33", "--times", "1");
        Assert.Contains("1,0.718923", changed.Output);
        AssertRefused(Invoke("simulate", Result, "--set", "time.end=2"), "has 30 rows");
        AssertRefused(Invoke("simulate", Result, "--row", "3,x"), "whole numbers");
    }

    [Fact]
    public void A_formula_is_refined_and_drawn()
    {
        // The border is at k = ln 2, and the finest grid's spacing is 0.1 / 64.
        Assert.Equal(0, Run($"{Decay}\n[refine]\ncolumn = 'x_final < 0.5'\nlevels = 6", "--plot").Code);
        Assert.Equal(16L, Query($"select count(*) from '{Result}'"));
        Assert.Equal(2L, Query($"select count(*) from '{Result}' where abs(k - ln(2)) < 0.1 / 64"));
        Assert.Equal(0, Invoke("plot", Result, "--color", "log10(x_final)", "--where", "k >= 0.5 and extinct").Code);
        AssertRefused(Invoke("plot", Result, "--where", "k <= 0.5 and extinct"), "No row has k <= 0.5 and extinct");
        AssertRefused(Invoke("plot", Result, "--where", "k + 1"), "not a condition");
    }
}
