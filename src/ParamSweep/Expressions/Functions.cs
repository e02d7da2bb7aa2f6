using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Expressions;

/// <summary>The functions that users can call.</summary>
internal static class Functions
{
    public static IReadOnlyList<string> Names { get; } =
        "exp log log10 sqrt abs min max sin cos tan atan sinh cosh tanh floor mod sign heav if".Split(' ');

    /// <summary>The call, or null if the function takes another count of arguments.</summary>
    public static Expr? Call(string name, Expr[] arguments) => (name, arguments) switch
    {
        ("if", [_, _, _]) => Apply(Operation.If, arguments),
        ("min" or "max", [_, _, ..]) =>
            arguments.Aggregate((a, b) => Apply(name == "min" ? Operation.Min : Operation.Max, a, b)),
        ("mod", [var a, var b]) => a - b * Apply(Operation.Floor, a / b),
        ("if" or "min" or "max" or "mod", _) => null,
        ("log10", [var a]) => Apply(Operation.Log, a) / Math.Log(10),
        ("sign", [var a]) => Apply(Operation.Less, 0, a) - Apply(Operation.Less, a, 0),
        ("heav", [var a]) => Apply(Operation.LessOrEqual, 0, a),
        (_, [var a]) => Apply(Enum.Parse<Operation>(name, ignoreCase: true), a),
        _ => null,
    };
}
