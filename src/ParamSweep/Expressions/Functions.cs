using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Expressions;

/// <summary>The functions that users can call.</summary>
internal static class Functions
{
    public static IReadOnlyList<string> Names { get; } =
        ("exp log log10 sqrt abs min max sin cos tan asin acos atan atan2 sinh cosh tanh erf erfc floor ceil mod sign "
            + "heav if expm1 log1p log2 pow asinh acosh atanh").Split(' ');

    /// <summary>Those that give a new random number at each call, which only events may use.</summary>
    public static IReadOnlyList<string> Draws { get; } = ["uniform", "normal", "lognormal", "exponential"];

    /// <summary>What R, Python and MATLAB call the same functions.</summary>
    public static IReadOnlyDictionary<string, string> Aliases { get; } = new Dictionary<string, string>
    {
        ["ifelse"] = "if",
        ["if_else"] = "if",
        ["where"] = "if",
        ["ln"] = "log",
        ["power"] = "pow",
        ["pmin"] = "min",
        ["pmax"] = "max",
        ["minimum"] = "min",
        ["maximum"] = "max",
        ["fabs"] = "abs",
        ["ceiling"] = "ceil",
        ["arcsin"] = "asin",
        ["arccos"] = "acos",
        ["arctan"] = "atan",
        ["arctan2"] = "atan2",
        ["arcsinh"] = "asinh",
        ["arccosh"] = "acosh",
        ["arctanh"] = "atanh",
    };

    public static bool IsKnown(string name) => Names.Contains(Canonical(name)) || Draws.Contains(name);

    /// <summary>How many arguments a function takes, in words.</summary>
    public static string ArgumentCount(string name) => Canonical(name) switch
    {
        "if" => "three: a condition, the value where it holds, and the value elsewhere",
        "min" or "max" => "two or more",
        "mod" or "pow" or "atan2" or "uniform" or "normal" or "lognormal" => "two",
        "log" => "one, and perhaps a base",
        _ => "one",
    };

    /// <summary>The remainder, which has the sign of the divisor.</summary>
    public static Expr Mod(Expr a, Expr b) => a - b * Apply(Operation.Floor, a / b);

    /// <summary>The call, or null if the function takes another count of arguments.</summary>
    public static Expr? Call(string name, Expr[] arguments) => (Canonical(name), arguments) switch
    {
        ("if", [_, _, _]) => Apply(Operation.If, arguments),
        ("min", [_, _, ..]) => arguments.Aggregate((a, b) => Apply(Operation.Min, a, b)),
        ("max", [_, _, ..]) => arguments.Aggregate((a, b) => Apply(Operation.Max, a, b)),
        ("mod", [var a, var b]) => Mod(a, b),
        ("pow", [_, _]) => Apply(Operation.Power, arguments),
        ("atan2", [var y, var x]) => Angle(y, x),
        ("if" or "min" or "max" or "mod" or "pow" or "atan2", _) => null,
        ("log", [var a]) => Cancellation.Log(a),
        ("log", [var a, var radix]) => Cancellation.Log(a) / Cancellation.Log(radix),
        ("log2", [var a]) => Cancellation.Log(a) / Math.Log(2),
        ("log10", [var a]) => Cancellation.Log(a) / Math.Log(10),
        ("asin", [var a]) => Angle(a, Apply(Operation.Sqrt, (1 - a) * (1 + a))),
        ("acos", [var a]) => Angle(Apply(Operation.Sqrt, (1 - a) * (1 + a)), a),
        ("asinh", [var a]) => Apply(Operation.If, Apply(Operation.Less, a, 0), -PositiveAsinh(-a), PositiveAsinh(a)),
        ("acosh", [var a]) =>
            Apply(Operation.Log1p, a - 1 + Apply(Operation.Sqrt, a - 1) * Apply(Operation.Sqrt, a + 1)),
        ("atanh", [var a]) => (Apply(Operation.Log1p, a) - Apply(Operation.Log1p, -a)) / 2,
        ("erf", [var a]) => Apply(Operation.If, a, 1 - Apply(Operation.Erfc, a), 2 / Math.Sqrt(Math.PI) * a),
        ("ceil", [var a]) => -Apply(Operation.Floor, -a),
        ("sign", [var a]) => Apply(Operation.Less, 0, a) - Apply(Operation.Less, a, 0),
        ("heav", [var a]) => Apply(Operation.LessOrEqual, 0, a),
        (var plain, [var a]) => Apply(Enum.Parse<Operation>(plain, ignoreCase: true), a),
        _ => null,
    };

    /// <param name="uniform">Gives a new number between 0 and 1.</param>
    public static Expr? Draw(string name, Expr[] arguments, Func<Expr> uniform) => (name, arguments) switch
    {
        ("uniform", [var low, var high]) => low + (high - low) * uniform(),
        ("exponential", [var mean]) => mean * Apply(Operation.Abs, Apply(Operation.Log, uniform())),
        ("lognormal", [_, _]) => Apply(Operation.Exp, Draw("normal", arguments, uniform)!),

        // Box and Muller's transform.
        ("normal", [var mean, var deviation]) => mean + deviation
            * Apply(Operation.Sqrt, -2 * Apply(Operation.Log, uniform())) * Apply(Operation.Cos, Math.Tau * uniform()),
        _ => null,
    };

    private static string Canonical(string name) => Aliases.GetValueOrDefault(name, name);

    /// <summary>log(a + sqrt(1 + a²)), in a form that keeps its digits where a is small.</summary>
    private static Expr PositiveAsinh(Expr a) =>
        Apply(Operation.Log1p, a + a * a / (1 + Apply(Operation.Sqrt, 1 + a * a)));

    /// <summary>The angle of a point, always by the arctangent of a ratio of at most 1.</summary>
    private static Expr Angle(Expr y, Expr x)
    {
        Expr side = Apply(Operation.If, Apply(Operation.Less, y, 0), -Math.PI, Math.PI);
        Expr shallow = Apply(Operation.Atan, y / Apply(Operation.If, x, x, 1))
            + Apply(Operation.If, Apply(Operation.Less, x, 0), side, 0);
        return Apply(Operation.If, Apply(Operation.LessOrEqual, Apply(Operation.Abs, y), Apply(Operation.Abs, x)),
            shallow, side / 2 - Apply(Operation.Atan, x / y));
    }
}
