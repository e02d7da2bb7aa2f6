using System.Text.RegularExpressions;
using ParamSweep.Expressions;

namespace ParamSweep.Input.Xpp;

/// <summary>
/// Rewrites one formula in a sweep file's syntax. XPPAUT's precedence has three levels, each from left to right:
/// + - and |; then * / &amp; and the prefixes - and not; then ^ and the comparisons.
/// </summary>
/// <param name="bound">The names of a function's arguments, and what each stands for.</param>
internal sealed partial class OdeFormula(
    string formula, OdeLine line, OdeScope scope, List<(string Name, string Text)> bound)
{
    private const string Counter = "i'";

    private readonly string[] tokens =
        [.. Token().Matches(string.Concat(ExpressionParser.Plain(formula).Where(c => !char.IsWhiteSpace(c))))
            .Select(token => token.Value)];

    private int position;

    private string Next => position < tokens.Length ? tokens[position] : "";

    public string Translate() => Sum() is var text && position == tokens.Length ? text : throw Unexpected();

    private string Sum()
    {
        List<string> parts = [Product()];
        while (Next is "+" or "-" or "|")
        {
            (string symbol, string right) = (tokens[position++], Product());
            Join(parts, symbol == "|" ? left => $"max(({left}) != 0, ({right}) != 0)" : null, $" {symbol} {right}");
        }

        return string.Concat(parts);
    }

    private string Product()
    {
        List<string> parts = [Prefixed()];
        while (Next is "*" or "/" or "&")
        {
            (string symbol, string right) = (tokens[position++], Prefixed());
            Join(parts, symbol == "&" ? left => $"min(({left}) != 0, ({right}) != 0)" : null, $" {symbol} {right}");
        }

        return string.Concat(parts);
    }

    private void Join(List<string> parts, Func<string, string>? around, string tail)
    {
        string joined = around?.Invoke(scope.Term(string.Concat(parts), line)) ?? tail;
        parts.RemoveRange(0, around is null ? 0 : parts.Count);
        parts.Add(joined);
    }

    private string Prefixed() => scope.Nested(line, () =>
        Takes("-") ? $"-{Prefixed()}" : Takes("+") ? Prefixed() : Takes("not") ? $"(({Prefixed()}) == 0)" : Power());

    private string Power()
    {
        string text = Atom();
        for (bool first = true; Next is "^" or "**" or "<" or ">" or "<=" or ">=" or "==" or "!="; first = false)
        {
            (string left, string symbol) = (first ? text : scope.Term(text, line), tokens[position++]);
            text = $"({left} {symbol} {(Takes("-") ? "-" : "")}{Atom()})";
        }

        return text;
    }

    private string Atom()
    {
        if (Next == "(")
        {
            return $"({Bracketed()})";
        }

        string word = Next is [var first, ..] && (char.IsLetterOrDigit(first) || first is '_' or '.')
            ? tokens[position++] : throw Unexpected();
        return word[0] is '.' or (>= '0' and <= '9') ? word
            : Next == "(" ? Call(word.ToLowerInvariant())
            : bound.FindLast(argument => argument.Name.Equals(word, StringComparison.OrdinalIgnoreCase)).Text
                ?? scope.Meaning(word, line);
    }

    private string Call(string name)
    {
        if (name == "if")
        {
            return $"if({Bracketed()}, {Bracketed("then")}, {Bracketed("else")})";
        }

        Expect("(");
        List<string> given = [Sum()];
        while (Takes(","))
        {
            given.Add(Sum());
        }

        Expect(")");
        return scope.Call(name, [.. given], line) ?? (name, given) switch
        {
            ("sum", [var first, var last]) => Summed(scope.Index(first, line), scope.Index(last, line)),
            ("shift", [var start, var places]) => scope.Shift(start, scope.Index(places, line), line),
            ("mod", [var a, var b]) => Remainder(scope.Term(a, line), scope.Term(b, line)),
            ("ln" or "flr", [var a]) => $"{(name == "ln" ? "log" : "floor")}({a})",
            ("delay" or "del_shft", _) => throw line.Unsupported("delays"),
            ("ran" or "normal" or "poisson", _) => throw line.Unsupported($"noise ({name})"),
            ("besselj" or "bessely" or "besseli" or "lgamma" or "ishift" or "hom_bcs", _) =>
                throw line.Unsupported($"function {name}"),
            _ when Functions.Names.Contains(name) => $"{name}({string.Join(", ", given)})",
            _ => throw line.Fault($"The function '{name}' is not defined.", $"For a product, write {name}*(...)."),
        };
    }

    /// <summary>C's remainder, with the divisor added if that is negative.</summary>
    private static string Remainder(string a, string b) =>
        $"if({b} > 0, mod({a}, {b}), if({a} >= 0, mod({a}, -{b}), mod({a}, {b}) + {b} * (mod({a}, {b}) != 0)))";

    private string Summed(int first, int last)
    {
        (int start, List<string> terms) = (position, []);
        for (int i = first; i <= Math.Max(first, last); i++)
        {
            bound.Add((Counter, OdeScope.Literal(i)));
            position = start;
            terms.Add($"({Bracketed("of")})");
            bound.RemoveAt(bound.Count - 1);
        }

        return first > last ? "0" : scope.Term(string.Join(" + ", terms), line);
    }

    private string Bracketed(string? after = null)
    {
        Array.ForEach<string>(after is null ? ["("] : [after, "("], Expect);
        string inner = Sum();
        Expect(")");
        return inner;
    }

    private void Expect(string token) => _ = Takes(token) ? 0 : throw Unexpected(token);

    private bool Takes(string token)
    {
        bool found = Next.Equals(token, StringComparison.OrdinalIgnoreCase);
        position += found ? 1 : 0;
        return found;
    }

    private InputException Unexpected(string? wanted = null) => line.Fault(
        $"{(Next.Length == 0 ? "The formula ends too soon" : $"'{Next}' is out of place")} "
            + $"in \"{formula[..Math.Min(120, formula.Length)]}\".",
        wanted is null
            ? "Put an operator between two terms, and match every bracket."
            : $"'{wanted}' should come there.");

    [GeneratedRegex(@"[iI]'|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|\w+|\*\*|[<>=!]=|.")]
    private static partial Regex Token();
}
