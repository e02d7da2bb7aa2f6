using CsCheck;
using ParamSweep.Expressions;
using ParamSweep.Models;

namespace ParamSweep.Tests.Expressions;

public sealed class ExpressionTests
{
    private static readonly Gen<string> Smooth = Gen.Recursive<string>((depth, inner) => depth > 2
        ? OneOf("x", "p", "2", "0.5")
        : Gen.Select(inner, inner, OneOf(
            "({0} + {1})", "(x*{0} - {1}*x)", "{0}*{1}", "{0}/(2 + cos({1}))", "{0}/p", "sin({0})", "tanh({0})^2",
            "atan({0})", "(2 + sin({0}))^p"))
            .Select((a, b, form) =>
                form.Replace("{0}", a, StringComparison.Ordinal).Replace("{1}", b, StringComparison.Ordinal)));

    private static readonly Gen<(string Text, bool Holds)> Atom = Gen.Select(
        OneOf("{0} < x", "x >= {0}", "{0} <= x < 9", "(x ~= 3 | x > {0})", "~(x < {0})"),
        OneOf("1", "2", "4", "5"))
        .Select((form, level) => (form.Replace("{0}", level, StringComparison.Ordinal), level is "1" or "2"));

    private static readonly Gen<(string Text, bool Holds)> Literal = Gen.Select(OneOf("", "not ", "!"), Atom)
        .Select((not, atom) => (not + atom.Text, atom.Holds == (not == "")));

    [Theory]
    [InlineData("!x > 5", 1)]
    [InlineData("~x > 5", 0)]
    [InlineData("not x - 3", 1)]
    [InlineData("x and 2", 1)]
    [InlineData("0 or -x", 1)]
    [InlineData("0 < x < 2", 0)]
    [InlineData("4 > x >= 3 > 2", 1)]
    [InlineData("2 * x %% 2", 2)]
    [InlineData("2 * x % 4", 2)]
    [InlineData("-x %% 2", 1)]
    [InlineData("1.5.*x.^2./x + 2.*x + 2.**x", 18.5)]
    [InlineData("1 if x < 2 else 2 if x < 4 else 3", 2)]
    [InlineData("ifelse(x > 2, pmin(x, 1), 0) + np.where(x < 2, 0, numpy.maximum(x, 5))", 6)]
    [InlineData("math.pow(x, 2) + log2(8) + ln(np.e) + log(9, x)", 15)]
    [InlineData("np.arctan(1) + arctan2(x, x) + arcsin(1) + arccos(1) - np.pi", 0)]
    [InlineData("arcsinh(sinh(-x)) + 2 * arccosh(cosh(x)) + arctanh(tanh(x / 6))", 3.5)]
    public void Text_means_what_it_does_in_R_Python_or_MATLAB(string text, double expected) =>
        Assert.Equal(expected, At(Parse(text), 3), 1e-14);

    [Theory]
    [InlineData("0 < x > 1", "one way")]
    [InlineData("x < 1 == 1", "one way")]
    [InlineData("2 * !x + 1", "brackets")]
    [InlineData("x andy", "Unexpected")]
    [InlineData("1 if x", "'else' is missing")]
    [InlineData("np.inf", "Unknown constant")]
    [InlineData("pow(x)", "takes two")]
    public void What_is_unclear_is_refused(string text, string advice) =>
        Assert.Contains(advice, Assert.Throws<InputException>(() => Parse(text)).Message);

    [Fact]
    public void Not_binds_tighter_than_and_and_that_than_or() =>
        Gen.Select(Literal.Array[1, 3].Array[1, 3], OneOf(" and ", "&&", " & "), OneOf(" or ", "||", " | ")).Holds(
        300,
        (terms, and, or) =>
        {
            string text = string.Join(or, terms.Select(term => string.Join(and, term.Select(each => each.Text))));
            Assert.Equal(terms.Any(term => term.All(each => each.Holds)) ? 1 : 0, At(Parse(text), 3));
        });

    [Fact]
    public void Other_spellings_give_the_same_bits() => Smooth.Holds(
        200,
        text =>
        {
            string other = text.Replace("*", ".*").Replace("/", " ./").Replace("^", ".^")
                .Replace("atan", "np.arctan").Replace("cos", "math.cos");
            Assert.Equal(At(Parse(text), 0.7), At(Parse(other), 0.7));
        });

    [Fact]
    public void Any_run_of_symbols_is_read_or_refused() =>
        OneOf("x| |1|.|.5|e|(|)|,|[|t|-|*|^|%|!|~|=|<|&| not | or | if | else |np.|ln(|pow(".Split('|')).Array[1, 8]
        .Select(words => string.Concat(words))
        .Holds(3000, text => Assert.True(Record.Exception(() => Parse(text)) is null or InputException, text));

    [Theory]
    [InlineData("-x^2", -9)]
    [InlineData("2^x**2", 512)]
    [InlineData("2^-1 - x - 1", -3.5)]
    [InlineData("12 / x * 2", 8)]
    [InlineData("if(x >= 3, mod(-x, 2), 7) + sign(-x) + heav(0)", 1)]
    [InlineData("max(1, x, 2) × log10(1e2) − .5", 5.5)]
    public void Text_means_what_a_mathematician_would(string text, double expected) =>
        Assert.Equal(expected, At(Parse(text), 3), 1e-14);

    [Fact]
    public void Optimising_keeps_values_and_derivatives_match_differences() => Smooth.Holds(
        500,
        text =>
        {
            Expr f = Parse(text);
            Assert.Equal(At(f, 0.7), At(Optimiser.Optimise([f])[0], 0.7), 1e-12);
            Assert.Equal((At(f, 0.7 + 1e-6) - At(f, 0.7 - 1e-6)) / 2e-6, At(Derivative.Jacobian([f])[0][0], 0.7), 1e-6);
        });

    [Fact]
    public void Printing_and_parsing_again_keeps_the_value() => Smooth.Holds(
        500,
        text => Assert.Equal(At(Parse(text), 0.7), At(Parse(Print(Parse(text))), 0.7)));

    [Fact]
    public void Long_sums_work_and_deep_nesting_is_refused()
    {
        Assert.Equal(50000, At(Parse(string.Join('+', Enumerable.Repeat("x", 50000))), 1));
        Assert.Throws<InputException>(() => Parse(new string('(', 50000)));
        Assert.Throws<InputException>(() => Parse(new string('!', 50000)));
        Assert.Throws<InputException>(() => Parse(string.Concat(Enumerable.Repeat("1 if x else ", 50000))));
    }

    private static Gen<string> OneOf(params string[] choices) => Gen.Int[0, choices.Length - 1].Select(i => choices[i]);

    private static string Print(Expr f) => Expr.Fold<string>([f], (node, parts) => node.Operation switch
    {
        Operation.Constant => $"({node.Value:R})",
        Operation.State => "x",
        Operation.Input => "p",
        Operation.Negate => $"(-{parts[0]})",
        _ when parts is [var a, var b] => $"({a} {"+-*/ ^"[node.Operation - Operation.Add]} {b})",
        _ => $"{Labels.Of(node.Operation)}({parts[0]})",
    })[0];

    private static Expr Parse(string text) =>
        ExpressionParser.Parse(text, null, name => name == "x" ? Expr.State(0) : Expr.Input(0));

    private static double At(Expr f, double x)
    {
        var result = new double[1];
        new Evaluator([f]).Evaluate(0, [x], [1.5], result);
        return result[0];
    }
}
