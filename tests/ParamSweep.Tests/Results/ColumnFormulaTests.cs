using CsCheck;
using ParamSweep.Results;

namespace ParamSweep.Tests.Results;

public sealed class ColumnFormulaTests
{
    private const double Null = double.NaN;

    private static readonly Column[] Columns =
    [
        new("K"), new("period"), new("regime", ColumnType.Label) { Labels = ["steady", "periodic"] },
        new("extinct", ColumnType.Flag), new("K - 1"), new("site", ColumnType.Text),
    ];

    [Theory]
    [InlineData("K < 3", true, 1.0, 0.0, 0.0)]
    [InlineData("log10(period)", false, Null, 1.0, 2.0)]
    [InlineData("period > 50", true, Null, 0.0, 1.0)]
    [InlineData("not period > 50", true, Null, 1.0, 0.0)]
    [InlineData("max(period, 0)", false, Null, 10.0, 100.0)]
    [InlineData("1 / (K - 4)", false, -0.5, Null, 0.5)]
    [InlineData("regime == \"periodic\" and period > 50", true, 0.0, 0.0, 1.0)]
    [InlineData("period > 50 or 'periodic' != regime", true, 1.0, 0.0, 1.0)]
    [InlineData("period > 50 and K < 3", true, Null, 0.0, 0.0)]
    [InlineData("if(regime == 'steady', 0, period)", false, 0.0, 10.0, 100.0)]
    [InlineData("extinct == true", true, 0.0, 0.0, 1.0)]
    [InlineData("K - 1", false, 7.0, 8.0, 9.0)]
    [InlineData("2 * `K - 1`", false, 14.0, 16.0, 18.0)]
    [InlineData("site == 'north'", true, 1.0, Null, 0.0)]
    public void A_formula_is_null_only_where_it_depends_on_a_null(string text, bool isFlag, params double[] expected)
    {
        var formula = ColumnFormula.Parse(text, Columns);
        Assert.Equal(isFlag ? ColumnType.Flag : ColumnType.Number, formula.Column.Type);
        Assert.Equal(expected, formula.Evaluate(Rows().Only(formula.Reads)), (a, b) => Math.Round(b, 12).Equals(a));
    }

    [Theory]
    [InlineData("perod > 1", "Did you mean 'period'?")]
    [InlineData("regime == periodic", "in quotes")]
    [InlineData("regime == 'cyclic'", "never 'cyclic'")]
    [InlineData("regime > 0", "holds categories")]
    [InlineData("K == 'steady'", "not compared with a column of categories")]
    [InlineData("regime == 'steady", "not closed")]
    [InlineData("1 < 2", "uses no column")]
    public void A_faulty_formula_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => ColumnFormula.Parse(text, Columns)).Message);

    [Fact]
    public void Any_text_is_evaluated_or_refused()
    {
        string[] words = "K regime site 'steady' ' ` == < and not - * ( ) , if( 0 1".Split(' ');
        Gen.Int[0, words.Length - 1].Array[0, 7].Holds(2000, chosen =>
        {
            string text = string.Join(' ', chosen.Select(i => words[i]));
            Exception? fault = Record.Exception(() => ColumnFormula.Parse(text, Columns).Evaluate(Rows()));
            Assert.True(fault is null or InputException, $"{text}: {fault}");
        });
    }

    private static ResultBatch Rows()
    {
        var batch = new ResultBatch(Columns, 3) { Count = 3 };
        double[][] values = [[2, 4, 6], [Null, 10, 100], [0, 1, 1], [0, 0, 1], [7, 8, 9]];
        values.CopyTo(batch.Values, 0);
        batch.Texts[5] = ["north", null, "south"];
        return batch;
    }
}
