using System.Text;

namespace ParamSweep.Tests.Input;

public sealed class TableTests : Scratch
{
    private const string Clean = "site,k,x\nZürich,0.5,2\n007,0.001,1500\n";

    [Theory]
    [InlineData(Clean, "utf-8")]
    [InlineData("\uFEFF" + Clean, "utf-8")]
    [InlineData("\uFEFF" + Clean, "utf-16")]
    [InlineData(Clean, "utf-16BE")]
    [InlineData(Clean, "latin1")]
    [InlineData("site;k;x\r\nZürich;0,5;2\r\n007;0,001;1500\r\n", "utf-8")]
    [InlineData("sep=|\rsite|k|x\rZürich|.5|2.\r007|1e-3|1.5E+3", "utf-8")]
    [InlineData("site\tK\tX_initial\nZürich\t0.5\t2\n007\t0.001\t1500\n", "utf-8")]
    [InlineData("Survey of k, x,,\n# 5\" nets\n\n \"site\" , \"k\" , x ,\n,,,\n"
        + "\"Zürich\", \"0,5\" , 2,\n\n007,\"0,001\",1500,\n", "utf-8")]
    [InlineData("\"\",\"site\",\"k\",\"x\"\n\"1\",\"Zürich\",0.5,2\n\"2\",\"007\",0.001,1500\n", "utf-8")]
    [InlineData("\"site\" \"k\" \"x\"\n\"1\" \"Zürich\" 0.5 2\n\"2\" \"007\" 0.001 1500\n", "utf-8")]
    [InlineData("Unnamed: 0,site,k,x\n0,Zürich,0.5,2\n1,007,0.001,1500\n", "utf-8")]
    [InlineData("# site,k,x\nZürich,0.5,2\n007,0.001,1500\n", "utf-8")]
    public void However_a_table_is_saved_it_gives_the_same_points(string text, string encoding)
    {
        File.WriteAllBytes(PathOf("points.csv"), Encoding.GetEncoding(encoding).GetBytes(text));
        AssertClean(Load("points.csv"));
    }

    [Fact]
    public void A_parquet_table_gives_the_same_points()
    {
        Query($"""
            copy (select * from (values ('Zürich', 0.5::float, 2, 0), ('007', 0.001::float, 1500, 1))
            as t(site, k, x, __index_level_0__)) to '{PathOf("points.parquet")}'
            """);
        AssertClean(Load("points.parquet"));
    }

    [Theory]
    [InlineData("k,x\n1,2\n,3\n", 3, "empty")]
    [InlineData("k,x\n1,2\n#N/A,3\n", 3, "not a number")]
    [InlineData("k,x\n0,5,2\n", 2, "3 cells")]
    [InlineData("k;x\n0,5;2\n1;1.500\n", 3, "decimal")]
    [InlineData("k\tx\n1\t1,500\n", 2, "thousands")]
    [InlineData("k,x,note\n1,2,\"open\n3,4,b\n", 2, "never closed")]
    [InlineData("k,K\n1,2\n", 1, "both give k")]
    [InlineData("a,b\n1,2\n", 1, "No header")]
    public void What_is_ambiguous_or_missing_is_refused_with_its_line(string text, int line, string cause)
    {
        Save(text, "points.csv");
        string message = Assert.Throws<InputException>(() => Load("points.csv")).Message;
        Assert.Contains($"points.csv:{line}:", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("x_inital", "x_initial")]
    [InlineData("x (kg)", "x")]
    public void A_heading_that_nearly_names_an_input_gets_a_warning(string heading, string name)
    {
        Save($"k,{heading}\n1,2\n", "points.csv");
        Assert.Contains($"Did you mean '{name}'?", Assert.Single(Load("points.csv").Warnings));
    }

    [Theory]
    [InlineData("X,k\n1,5\n2,6\n3,7\n", 1)]
    [InlineData("X,k\n0,5\n1,6\n2,7\n", 1)]
    [InlineData("X,k\n1,5\n2,6\n4,7\n", 0)]
    [InlineData("x,k\n1,5\n2,6\n3,7\n", 0)]
    public void Row_numbers_that_R_has_headed_X_do_not_set_a_start_unnoticed(string text, int warnings)
    {
        Save(text, "points.csv");
        Assert.Equal(warnings, Load("points.csv").Warnings.Count(warning => warning.Contains("row numbers")));
    }

    [Fact]
    public void Points_are_crossed_with_other_axes_and_keep_their_own_columns()
    {
        Save("id,k,period\n" + string.Concat(Enumerable.Range(0, 9000).Select(i => $"{i},{i / 9000.0},{i}.5\n")),
            "points.csv");
        long next = 0;
        foreach (RowBatch batch in Load("points.csv", "x=1,2").Solve())
        {
            (double?[] ids, double?[] periods, double?[] finals) =
                (batch.Numbers("id"), batch.Numbers("period_table"), batch.Numbers("x_final"));
            for (int i = 0; i < batch.Count; i++, next++)
            {
                Assert.Equal((next, next / 2, next / 2 + 0.5), (batch.Rows[i], ids[i], periods[i]));
                Assert.Equal((1 + next % 2) * Math.Exp(-(next / 2) / 9000.0), finals[i]!.Value, 1e-7);
            }
        }

        Assert.Equal(18000, next);
    }

    [Fact]
    public void Carried_text_cannot_become_a_formula()
    {
        Save("k,=name\n1,=1+1\n2,\"@a, \"\"b\"\"\"\n3,-2\n4,5\" pipe\n", "points.csv");
        Load("points.csv").Run(PathOf("out.csv"));
        Assert.Equal(
            ["row,k,'=name", "0,1,'=1+1", "1,2,\"'@a, \"\"b\"\"\"", "2,3,-2", "3,4,\"5\"\" pipe\""],
            File.ReadLines(PathOf("out.csv")).Select(line => line.Split([",regime", ",unsettled"], default)[0]));
    }

    [Fact]
    public void A_result_belongs_to_the_tables_values_and_needs_the_table_no_more()
    {
        Save(Clean, "points.csv");
        Load("points.csv").Run(PathOf("out.parquet"));
        Save(Clean.Replace("007", "008"), "points.csv");
        Assert.Contains(
            "digest", Assert.Throws<InputException>(() => Load("points.csv").Run(PathOf("out.parquet"))).Message);
        File.Delete(PathOf("points.csv"));
        Assert.Equal(2, ParamSweep.Results.ResultReader.Open(PathOf("out.parquet")).Sweep().Sampling.RowCount);
    }

    [Theory]
    [InlineData("-1;-0,5\r\n-0,25;-1\r\n")]
    [InlineData("Interactions\n\n\"\",\"a\",\"b\"\n\"a\",-1,-.5\n\"b\",-0.25,-1\n")]
    [InlineData(",0,1\n0,-1,-0.5\n1,-0.25,-1\n")]
    [InlineData("# by savetxt\n-1e0  −5e-1\n-0.25 -1\n")]
    public void However_a_matrix_is_saved_it_gives_the_same_model(string text)
    {
        Save(text, "matrix.csv");
        string Text(string matrix) =>
            ParameterSweep.Load(Save($"time.end = 1\n[community]\nr = [1, 1]\nstart = [1, 1]\nA = {matrix}")).Text;
        Assert.Equal(Text("[[-1, -0.5], [-0.25, -1]]"), Text("'matrix.csv'"));
    }

    [Fact]
    public void A_sweep_file_may_be_typed_as_on_paper()
    {
        string Text(string sweep) =>
            ParameterSweep.Parse($"time.end = 1\n[equations]\nx = 'α*x' # don't .5\n{sweep}").Text;
        Assert.Equal(
            Text("[parameters]\n'α' = [-0.5, 2.0]\n[initial]\nx = '1.5'"),
            Text("[parameters]\rα\u00A0= [−.5, 2.]\r[initial]\rx = “1.5”"));
    }

    [Fact]
    public void An_id_may_begin_with_a_hash()
    {
        Save("id,k\n# 1,0.7\n# a remark\n#2,0.8\n", "points.csv");
        Assert.Equal("# 1|#2", string.Join('|', Assert.Single(Load("points.csv").Solve()).Texts("id")));
    }

    [Fact]
    public void A_parquet_column_that_sets_nothing_never_blocks_the_table()
    {
        Query($"""
            copy (select i as k, '2020-01-01'::date + i::int as day, [i] as list, {"{a: i}"} as pair, uuid() as id,
            to_days(i::int) as span, '10:00'::time + to_seconds(i) as hour, (i / 8)::decimal(9, 3) as eighths
            from range(300) as r(i)) to '{PathOf("points.parquet")}' (parquet_version v2)
            """);
        ParameterSweep sweep = Load("points.parquet");
        Assert.StartsWith("2020-01-02", sweep.Solve().First().Texts("day")[1]);
        Assert.Equal(2, sweep.Warnings.Count(warning => warning.Contains("lists or records")));
    }

    [Theory]
    [InlineData("“")]
    [InlineData("\\\"")]
    [InlineData("\\\"\"\"\n")]
    public void A_sweep_file_of_quotes_that_never_close_is_refused_with_its_line(string piece) => Assert.Contains(
        ":1:", Assert.Throws<InputException>(
            () => ParameterSweep.Parse("a = " + string.Concat(Enumerable.Repeat(piece, 20_000)))).Message);

    private static void AssertClean(ParameterSweep sweep)
    {
        RowBatch rows = Assert.Single(sweep.Solve());
        Assert.Equal(["k", "x_initial", "site", "regime"], rows.Columns.Take(4));
        Assert.Equal([0.5, 0.001, 2, 1500], rows.Numbers("k").Concat(rows.Numbers("x_initial")));
        Assert.Equal("Zürich 007", string.Join(' ', rows.Texts("site")));
    }

    private ParameterSweep Load(string table, params string[] settings) =>
        ParameterSweep.Load(Save(Solved.Model("x = -k * x", "x = 1", 1, $"[sampling]\ntable = '{table}'")), settings);
}
