namespace ParamSweep.Cli.Tests;

public class SensitivityTests : CommandTest
{
    private const string Ishigami = """
        equations.x = "sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a)"
        initial.x = 0
        time.end = 1
        solver.step = 1
        parameters.a = { from = -3.141592653589793, to = 3.141592653589793 }
        parameters.b = { from = -3.141592653589793, to = 3.141592653589793 }
        parameters.c = { from = -3.141592653589793, to = 3.141592653589793 }
        sampling = { design = "sobol", count = 32768 }
        """;

    /// <summary>x ends at a + b, unless a is negative: the row then fails.</summary>
    private const string Sum = """
        equations.x = "sqrt(a)^2 + b"
        initial.x = 0
        time.end = 1
        solver.step = 1
        parameters.a = { from = 0, to = 1 }
        parameters.b = { from = 0, to = 2 }
        """;

    private string Indices => PathOf("indices.parquet");

    [Fact]
    public void The_Ishigami_function_has_its_indices_whatever_the_threads()
    {
        Assert.Equal("", Study(Ishigami, "x_final", "--threads", "3", "--plot", "-q").Error);
        AssertIndices(("a", 0.3139, 0.5576), ("b", 0.4424, 0.4424), ("c", 0, 0.2437));
        Assert.True(File.Exists(PathOf("indices.png")));

        File.Move(Indices, Result);
        Study(Ishigami, "x_final", "--threads", "1");
        AssertSameRows(Result, Indices);
    }

    [Fact]
    public void A_gpu_kernel_gives_the_same_indices()
    {
        string[] words = ["sensitivity", Save(Ishigami), "--column", "x_final", "--set", "sampling.count=64"];
        string expected = Invoke([.. words, "--device", "cpu", "--out", "-"]).Output;
        Assert.StartsWith("parameter,first,first_low,first_high,total,total_low,total_high\na,", expected);
        Assert.Equal(expected, Invoke([.. words, "--device", "ilgpu-cpu", "--out", "-"]).Output);
    }

    [Fact]
    public void Lists_log_ranges_distributions_and_starts_share_out_a_sum()
    {
        // The variances are 1, 2, 3 and 4: ln(b) is uniform over a length of sqrt(24).
        Study("""
            equations.x = "a + log(b) + c + still"
            initial.x = { mean = 1e5, sd = 2 }
            time.end = 1
            solver.step = 1
            parameters.a = [-1, 1]
            parameters.b = { from = 1, to = 134.1528, count = 3, scale = "log" }
            parameters.c = { from = 6, to = 0 }
            parameters.still = [7]
            """, "x_final");
        AssertIndices(("a", 0.1, 0.1), ("b", 0.2, 0.2), ("c", 0.3, 0.3), ("x_initial", 0.4, 0.4));
    }

    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(4, 0.2)]
    public void Chance_has_its_own_share_which_replicates_average_away(int replicates, double chance)
    {
        Study("""
            equations.x = "a"
            initial.x = 0
            time.end = 1
            solver.step = 1
            parameters.a = [-1, 1]
            sampling.count = 16384
            [[events]]
            at = 0.5
            set = { x = "x + normal(0, 1)" }
            """, "x_final", "--set", $"sampling.replicates={replicates}");
        AssertIndices(0.03, ("a", 1 - chance, 1 - chance), ("(chance)", chance, chance));
    }

    [Fact]
    public void Failed_rows_are_counted_and_are_not_false()
    {
        // Half of all rows fail. In the others, the condition depends on b alone.
        Outcome outcome = Study(Sum, "b < 1", "--set", "a=-1:1");
        Assert.Contains("8,192 of 16,384 rows failed", outcome.Error);
        Assert.Contains("left out", outcome.Error);
        AssertIndices(0.03, ("a", 0, 0), ("b", 1, 1));
    }

    [Theory]
    [InlineData("x_final > 10", "4096", "is constant, at 0")]
    [InlineData("x_final", "32", "too small")]
    [InlineData("x_final > 2.9", "4096", "too small")]
    [InlineData("sqrt(a - 0.5)", "4096", "is null in 8,192 of 16,384 rows")]
    [InlineData("period", "32", "no indices")]
    public void Doubtful_indices_come_with_a_warning(string column, string count, string warning) =>
        Assert.Contains(warning, Study(Sum, column, "--set", $"sampling.count={count}").Error);

    [Fact]
    public void What_has_no_indices_is_refused()
    {
        string[] words = ["sensitivity", Save(Sum), "--column"];
        AssertRefused(Invoke([.. words, "regime"]), "holds categories");
        AssertRefused(Invoke([.. words, "x_final", "--set", "a=1", "--set", "b=1"]), "No parameter or start varies");
        string table = $"sampling.table={Save("K\n1\n2\n", "points.csv")}";
        AssertRefused(Invoke("sensitivity", "logistic", "--column", "K", "--set", table), "its own points");
    }

    [Fact]
    public void A_stored_column_is_drawn_against_each_parameter()
    {
        Run(Sum, "--set", "sampling.design=sobol", "--set", "sampling.count=256");
        Assert.Equal(0, Invoke("plot", Result, "--each-parameter", "--y", "x_final > 1").Code);
        Assert.True(File.Exists(PathOf("result.png")));
        AssertRefused(Invoke("plot", Result, "--each-parameter"), "Name it with --y");
    }

    private Outcome Study(string sweep, string column, params string[] options)
    {
        Outcome outcome =
            Invoke(["sensitivity", Save(sweep), "--column", column, "--device", "cpu", "--out", Indices, .. options]);
        Assert.True(outcome.Code == 0, outcome.Error);
        return outcome;
    }

    private void AssertIndices(params (string, double, double)[] expected) => AssertIndices(0.01, expected);

    private void AssertIndices(double tolerance, params (string, double, double)[] expected)
    {
        Assert.Equal((long)expected.Length, Query($"select count(*) from '{Indices}'"));
        foreach ((string name, double first, double total) in expected)
        {
            double Cell(string column) =>
                (double)Query($"select \"{column}\" from '{Indices}' where parameter = '{name}'")!;
            Assert.Equal(first, Cell("first"), tolerance);
            Assert.Equal(total, Cell("total"), tolerance);
            Assert.InRange(Cell("first"), Cell("first_low"), Cell("first_high"));
        }
    }
}
