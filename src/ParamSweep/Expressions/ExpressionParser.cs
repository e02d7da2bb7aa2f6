using System.Globalization;
using System.Text;

namespace ParamSweep.Expressions;

/// <summary>Reads the text of an expression into a graph whose leaves are numbers and names.</summary>
internal sealed class ExpressionParser
{
    private readonly string text;
    private readonly SourceLine? place;
    private readonly Func<string, Expr> resolve;
    private readonly Func<Expr>? draw;
    private int position;
    private int depth;

    private ExpressionParser(string text, SourceLine? place, Func<string, Expr> resolve, Func<Expr>? draw) =>
        (this.text, this.place, this.resolve, this.draw) = (Plain(text), place, resolve, draw);

    private char Next => position < text.Length ? text[position] : '\0';

    /// <param name="resolve">Gives each name's meaning, even of one that simplifying will drop.</param>
    /// <param name="draw">Gives a new uniform random number; null where there can be none.</param>
    public static Expr Parse(string text, SourceLine? place, Func<string, Expr> resolve, Func<Expr>? draw = null)
    {
        var parser = new ExpressionParser(text, place, resolve, draw);
        Expr result = parser.Comparison();
        return parser.position < parser.text.Length
            ? throw parser.Fault(
                $"Unexpected '{parser.Next}'", "Put an operator such as * between two terms, and match every bracket.")
            : result;
    }

    /// <summary>Puts the signs of print, as in an equation pasted from a paper, in their plain forms.</summary>
    public static string Plain(string text) => Ascii.IsValid(text) ? text : string.Concat(text.Select(c => c switch
    {
        '−' or '–' or '‐' or '‑' => "-",
        '×' or '·' or '⋅' or '∙' or '∗' => "*",
        '÷' => "/",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '²' => "^2 ",
        '³' => "^3 ",
        '\u200B' or '\uFEFF' => "",
        _ => $"{c}",
    }));

    public static bool IsName(string word) => word.Length > 0 && !char.IsDigit(word[0]) && word.All(IsNameCharacter);

    private static bool IsNameCharacter(char c) => char.IsLetterOrDigit(c) || c == '_';

    private Expr Comparison()
    {
        Expr left = Sum();
        return Takes("<=") ? Expr.Apply(Operation.LessOrEqual, left, Sum())
            : Takes(">=") ? Expr.Apply(Operation.LessOrEqual, Sum(), left)
            : Takes("<") ? Expr.Apply(Operation.Less, left, Sum())
            : Takes(">") ? Expr.Apply(Operation.Less, Sum(), left)
            : Takes("==") ? Expr.Apply(Operation.Equal, left, Sum())
            : Takes("!=") ? Expr.Apply(Operation.NotEqual, left, Sum())
            : left;
    }

    private Expr Sum()
    {
        Expr sum = Product();
        while (true)
        {
            if (Takes("+"))
            {
                sum = Cancellation.Add(sum, Product());
            }
            else if (Takes("-"))
            {
                sum = Cancellation.Subtract(sum, Product());
            }
            else
            {
                return sum;
            }
        }
    }

    private Expr Product()
    {
        Expr product = Signed();
        while ((Takes("*") ? product * Signed() : Takes("/") ? product / Signed()
            : null) is { } longer)
        {
            product = longer;
        }

        return product;
    }

    private Expr Signed()
    {
        if (++depth > Limits.Depth)
        {
            throw Fault($"Nesting deeper than {Limits.Depth}", "Move inner terms to [definitions].");
        }

        Expr value = Takes("-") ? -Signed() : Takes("+") ? Signed() : Power();
        depth--;
        return value;
    }

    private Expr Power()
    {
        Expr atom = Atom();
        return Takes("^") || Takes("**") ? Expr.Apply(Operation.Power, atom, Signed()) : atom;
    }

    private Expr Atom()
    {
        if (Takes("("))
        {
            return Closed(Comparison());
        }

        if (char.IsAsciiDigit(Next) || Next == '.')
        {
            return Number();
        }

        int start = position;
        Skip(IsNameCharacter);
        string name = text[start..position];
        return name.Length == 0 ? throw Fault("A number, a name or '(' is missing", "Complete the expression.")
            : Takes("(") ? Call(name)
            : resolve(name);
    }

    private Expr Call(string name)
    {
        bool random = Functions.Draws.Contains(name);
        if (random && draw is null)
        {
            throw Fault($"The random draw {name}",
                "It can stand only in an event's set. For a random parameter, use [sampling].");
        }

        if (!random && !Functions.Names.Contains(name))
        {
            throw Fault($"Unknown function '{name}'",
                $"For a product, write {name} * (...). {Suggestion.Remedy(name, Functions.Names)}");
        }

        List<Expr> arguments = [Comparison()];
        while (Takes(","))
        {
            arguments.Add(Comparison());
        }

        return Closed((random ? Functions.Draw(name, [.. arguments], draw!) : Functions.Call(name, [.. arguments]))
            ?? throw Fault(
                $"{name} does not take {arguments.Count} argument(s)",
                "if takes three; min, max, mod, atan2, uniform, normal and lognormal take two; the others take one."));
    }

    private double Number()
    {
        int start = position;
        Skip(c => char.IsAsciiDigit(c) || c == '.');
        if (Next is 'e' or 'E')
        {
            position++;
            position += Next is '+' or '-' ? 1 : 0;
            Skip(char.IsAsciiDigit);
        }

        return double.TryParse(text.AsSpan(start..position), CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : throw Fault(
                $"'{text[start..position]}' is not a number", "Write numbers as 2, 0.5 or 1e-3, and products with *.");
    }

    private Expr Closed(Expr inner) =>
        Takes(")") ? inner : throw Fault("A ')' is missing", "Match every bracket, and write products with *.");

    private bool Takes(string symbol)
    {
        Skip(char.IsWhiteSpace);
        bool found = text.AsSpan(position).StartsWith(symbol);
        position += found ? symbol.Length : 0;
        return found;
    }

    private void Skip(Func<char, bool> wanted)
    {
        while (position < text.Length && wanted(Next))
        {
            position++;
        }
    }

    private InputException Fault(string cause, string remedy) =>
        new($"{cause} at character {position + 1} of \"{(text.Length > 120 ? text[..120] + "..." : text)}\".", remedy,
            place);
}
