using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Expressions;

/// <summary>The functions that users can call.</summary>
internal static class Functions
{
    public static IReadOnlyList<string> Names { get; } =
        ("exp log log10 sqrt abs min max sin cos tan asin acos atan atan2 sinh cosh tanh erf erfc floor ceil mod sign "
            + "heav if expm1 log1p").Split(' ');

    /// <summary>Those that give a new random number at each call, which only events may use.</summary>
    public static IReadOnlyList<string> Draws { get; } = ["uniform", "normal", "lognormal", "exponential"];

    /// <summary>The call, or null if the function takes another count of arguments.</summary>
    public static Expr? Call(string name, Expr[] arguments) => (name, arguments) switch
    {
        ("if", [_, _, _]) => Apply(Operation.If, arguments),
        ("min" or "max", [_, _, ..]) =>
            arguments.Aggregate((a, b) => Apply(name == "min" ? Operation.Min : Operation.Max, a, b)),
        ("mod", [var a, var b]) => a - b * Apply(Operation.Floor, a / b),
        ("atan2", [var y, var x]) => Angle(y, x),
        ("if" or "min" or "max" or "mod" or "atan2", _) => null,
        ("log", [var a]) => Cancellation.Log(a),
        ("log10", [var a]) => Cancellation.Log(a) / Math.Log(10),
        ("asin", [var a]) => Angle(a, Apply(Operation.Sqrt, (1 - a) * (1 + a))),
        ("acos", [var a]) => Angle(Apply(Operation.Sqrt, (1 - a) * (1 + a)), a),
        ("erf", [var a]) => Apply(Operation.If, a, 1 - Apply(Operation.Erfc, a), 2 / Math.Sqrt(Math.PI) * a),
        ("ceil", [var a]) => -Apply(Operation.Floor, -a),
        ("sign", [var a]) => Apply(Operation.Less, 0, a) - Apply(Operation.Less, a, 0),
        ("heav", [var a]) => Apply(Operation.LessOrEqual, 0, a),
        (_, [var a]) => Apply(Enum.Parse<Operation>(name, ignoreCase: true), a),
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
