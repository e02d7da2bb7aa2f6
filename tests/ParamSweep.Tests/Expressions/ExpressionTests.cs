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
