namespace ParamSweep.Cli.Tests;

/// <summary>The options that other programs call the tool with.</summary>
public class TableExportTests : CommandTest
{
    [Fact]
    public void Equilibria_go_to_a_table_in_which_a_state_keeps_its_name()
    {
        string sweep = Save("equations.isolated = '2 - isolated'\ninitial.isolated = 1\ntime.end = 1");
        Assert.Equal(
            "isolated,stability,equilibrium_type,isolated_,eigenvalue_1_real,eigenvalue_1_imag\n"
                + "2,stable,node,true,-1,0\n",
            Invoke("equilibria", sweep, "--out", "-").Output);
    }

    [Fact]
    public void A_table_of_no_equilibria_has_its_columns()
    {
        string sweep = Save("equations.x = '1 + x^2'\ninitial.x = 1\ntime.end = 1");
        Assert.StartsWith("x,stability,", Invoke("equilibria", sweep, "--out", "-").Output);
        Assert.Equal(0, Invoke("equilibria", sweep, "--out", Result).Code);
        Assert.Equal(0L, Query($"select count(stability) from '{Result}'"));
    }

    [Fact]
    public void Times_are_read_from_a_file()
    {
        string[] command = ["simulate", Save(Decay), "--row", "0", "--times"];
        Outcome outcome = Invoke([.. command, $"@{Save("0.5\r\n0.25\r\n", "times.txt")}"]);
        Assert.Equal(["t", "0.25", "0.5", ""], outcome.Output.Split('\n').Select(line => line.Split(',')[0]));
        AssertRefused(Invoke([.. command, $"@{Save("0,1\n", "times.txt")}"]), "not a list of times");
        AssertRefused(Invoke([.. command, $"@{Save("", "times.txt")}"]), "not a list of times");
        AssertRefused(Invoke([.. command, $"@{PathOf("absent.txt")}"]), "There is no file");
    }

    [Fact]
    public void Cols_is_refused_before_any_work_for_another_ending_or_a_shard()
    {
        AssertRefused(Run(Decay, "--cols", Result), "ends in .cols");
        AssertRefused(RunTo(PathOf("parts"), Decay, "--cols", PathOf("a.cols"), "--shard", "0/2"), "all the sweep's");
        Assert.Equal([PathOf("sweep.toml")], Directory.GetFileSystemEntries(Folder));
    }
}
