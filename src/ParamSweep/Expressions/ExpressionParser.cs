using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;

namespace ParamSweep.Expressions;

/// <summary>
/// Reads the text of an expression into a graph whose leaves are numbers and names. There is a method for each level
/// of precedence, from the loosest to the tightest. Each operator binds as in the language that it comes from.
/// </summary>
internal sealed partial class ExpressionParser
{
    private static readonly string[] Modules = ["np", "numpy", "math"];
    private static readonly string[] Comparisons = ["<=", ">=", "<", ">", "==", "!=", "~="];

    /// <summary>How XPPAUT and R's deSolve ask for an earlier value.</summary>
    private static readonly string[] DelayFunctions = ["delay", "lag", "lagvalue", "lagderiv"];

    private readonly Scanner text;
    private readonly Func<string, Expr> resolve;
    private readonly Func<Expr>? draw;
    private readonly Predicate<string> isDefined;
    private int depth;

    private ExpressionParser(Scanner text, Func<string, Expr> resolve, Func<Expr>? draw, Predicate<string> isDefined)
    {
        this.text = text;
        this.resolve = resolve;
        this.draw = draw;
        this.isDefined = isDefined;
    }

    private bool TakesQuotes { get; init; }

    /// <param name="resolve">Gives each name's meaning, even of one that simplifying will drop.</param>
    /// <param name="draw">Gives a new uniform random number; null where there can be none.</param>
    /// <param name="isDefined">Whether the user has defined a name, which is then no keyword.</param>
    public static Expr Parse(
        string text, SourceLine? place, Func<string, Expr> resolve, Func<Expr>? draw = null,
        Predicate<string>? isDefined = null) =>
        new ExpressionParser(new Scanner(Plain(text), place), resolve, draw, isDefined ?? (_ => false)).Whole();

    /// <summary>The same, with text in quotes or backticks, which is resolved like a name, marks and all.</summary>
    public static Expr ParseWithQuotes(
        string text, SourceLine? place, Func<string, Expr> resolve, Predicate<string> isDefined) =>
        new ExpressionParser(new Scanner(Plain(text), place), resolve, null, isDefined) { TakesQuotes = true }.Whole();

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

    public static bool IsName(string word) =>
        word.Length > 0 && !char.IsDigit(word[0]) && word.All(Scanner.IsNameCharacter);

    private static Expr Compare(Expr left, string symbol, Expr right) => symbol switch
    {
        "<=" => Expr.Apply(Operation.LessOrEqual, left, right),
        ">=" => Expr.Apply(Operation.LessOrEqual, right, left),
        "<" => Expr.Apply(Operation.Less, left, right),
        ">" => Expr.Apply(Operation.Less, right, left),
        "==" => Expr.Apply(Operation.Equal, left, right),
        _ => Expr.Apply(Operation.NotEqual, left, right),
    };

    /// <summary>The (t - 1) of x(t - 1), or the same in square brackets.</summary>
    [GeneratedRegex(@"^[(\[]\s*t\s*-")]
    private static partial Regex EarlierTime();

    [GeneratedRegex(@"^[(\[]\s*t\s*[)\]]")]
    private static partial Regex PresentTime();

    private Expr Whole()
    {
        Expr result = Choice();
        return text.IsAtEnd
            ? result
            : throw text.Fault($"Unexpected '{text.Next}'",
                "Put an operator such as * between two terms, and match every bracket.");
    }

    /// <summary>Python's <c>a if c else b</c>.</summary>
    private Expr Choice()
    {
        Expr value = Disjunction();
        if (!text.TakesWord("if"))
        {
            return value;
        }

        Expr condition = Disjunction();
        return text.TakesWord("else")
            ? Expr.Apply(Operation.If, condition, value, Nested(Choice))
            : throw text.Fault("An 'else' is missing", "Write a if c else b, or if(c, a, b).");
    }

    private Expr Disjunction()
    {
        Expr any = Conjunction();
        while (text.Takes("||") || text.Takes("|") || text.TakesWord("or"))
        {
            any = Logic.Or(any, Conjunction());
        }

        return any;
    }

    private Expr Conjunction()
    {
        Expr all = Negation();
        while (text.Takes("&&") || text.Takes("&") || text.TakesWord("and"))
        {
            all = Logic.And(all, Negation());
        }

        return all;
    }

    private Expr Negation() => TakesNot() ? Logic.Not(Nested(Negation)) : Comparison();

    private bool TakesNot() => text.Takes("!") || (!isDefined("not") && text.TakesWord("not"));

    /// <summary>One comparison, or a chain such as 0 &lt; x &lt;= 1, which holds if each of its links does.</summary>
    private Expr Comparison()
    {
        Expr left = Sum();
        if (Array.Find(Comparisons, text.Takes) is not { } first)
        {
            return left;
        }

        Expr right = Sum();
        Expr chain = Compare(left, first, right);
        while (Array.Find(Comparisons, text.Takes) is { } next)
        {
            // Languages disagree on any other chain, such as a < b == c.
            if (first[0] is not ('<' or '>') || next[0] != first[0])
            {
                throw text.Fault($"'{next}' follows '{first}'",
                    "A chain must run one way, as in 0 < x <= 1. Join other comparisons with 'and', or use brackets.");
            }

            left = right;
            right = Sum();
            chain = Logic.And(chain, Compare(left, next, right));
        }

        return chain;
    }

    private Expr Sum()
    {
        Expr sum = Product();
        for (int terms = 1; ; terms++)
        {
            if (text.Takes("+"))
            {
                sum = Cancellation.Add(sum, Product(), terms);
            }
            else if (text.Takes("-"))
            {
                sum = Cancellation.Subtract(sum, Product(), terms);
            }
            else
            {
                return sum;
            }
        }
    }

    private Expr Product()
    {
        Expr product = Remainder();
        while (true)
        {
            if (text.Takes("*") || text.Takes(".*"))
            {
                product *= Remainder();
            }
            else if (text.Takes("/") || text.Takes("./"))
            {
                product /= Remainder();
            }
            else if (text.Takes("%"))
            {
                product = Functions.Mod(product, Remainder());
            }
            else
            {
                return product;
            }
        }
    }

    /// <summary>R's %% binds tighter than a product, unlike Python's %.</summary>
    private Expr Remainder()
    {
        Expr value = Nested(Signed);
        while (text.Takes("%%"))
        {
            value = Functions.Mod(value, Nested(Signed));
        }

        return value;
    }

    private Expr Signed()
    {
        if (text.Takes("-"))
        {
            return -Nested(Signed);
        }

        if (text.Takes("~"))
        {
            return Logic.Not(Nested(Signed));
        }

        return text.Takes("+") ? Nested(Signed) : Power();
    }

    private Expr Power()
    {
        Expr atom = Atom();
        return text.Takes("^") || text.Takes("**") || text.Takes(".^")
            ? Expr.Apply(Operation.Power, atom, Nested(Signed))
            : atom;
    }

    private Expr Atom()
    {
        if (text.Takes("("))
        {
            return Closed(Choice());
        }

        if (char.IsAsciiDigit(text.Next) || text.Next == '.')
        {
            return text.Number();
        }

        if (TakesQuotes && text.Next is '"' or '\'' or '`')
        {
            return resolve(text.Quoted());
        }

        // R reads a * !b + c as a * !(b + c), which few would mean.
        if (TakesNot())
        {
            throw text.Fault("A negation follows an operator", "Put it in brackets, as in a * (not b) or a * (!b).");
        }

        if (Array.Exists(Modules, text.TakesModule))
        {
            return ModuleMember();
        }

        string name = text.Name();
        if (name.Length == 0)
        {
            throw text.Fault("A number, a name or '(' is missing", "Complete the expression.");
        }

        RefuseTimeArgument(name);
        return text.Takes("(") ? Call(name) : resolve(name);
    }

    private Expr ModuleMember()
    {
        string name = text.Name();
        return name switch
        {
            _ when text.Takes("(") => Call(name),
            "pi" => Math.PI,
            "e" => Math.E,
            _ => throw text.Fault($"Unknown constant '{name}'", "Only pi and e are known. Write it as a number."),
        };
    }

    /// <summary>Advice to write x * (t - 1) for x(t - 1) would give a model that runs, and is wrong.</summary>
    private void RefuseTimeArgument(string name)
    {
        bool isEarlier = EarlierTime().IsMatch(text.Rest);
        bool hasTime = isEarlier || PresentTime().IsMatch(text.Rest);
        bool isVariable = hasTime && !Functions.IsKnown(name) && isDefined(name) && resolve(name).IsContinuous;
        if ((isVariable && isEarlier) || (text.Next == '(' && DelayFunctions.Contains(name) && !isDefined(name)))
        {
            string x = isVariable ? name : "x";
            throw text.Fault("A delay, which is not supported, stands",
                $"A chain of n stages stands in for a delay tau. Add the equations {x}1 = \"n / tau * ({x} - {x}1)\", "
                + $"{x}2 = \"n / tau * ({x}1 - {x}2)\" and so on, start each where {x} starts, and use the last as the "
                + "delayed value. More stages make the delay sharper.");
        }

        if (isVariable)
        {
            throw text.Fault($"'{name}' is given the time", $"Write {name} alone: it is the value at time t.");
        }
    }

    private Expr Call(string name)
    {
        bool random = Functions.Draws.Contains(name);
        if (random && draw is null)
        {
            throw text.Fault($"The random draw {name}",
                "It can stand only in an event's set. For a random parameter, use [sampling].");
        }

        if (!Functions.IsKnown(name))
        {
            throw text.Fault($"Unknown function '{name}'",
                $"For a product, write {name} * (...). {Suggestion.Remedy(name, Functions.Names)}");
        }

        List<Expr> arguments = [Choice()];
        while (text.Takes(","))
        {
            arguments.Add(Choice());
        }

        Expr? call = random ? Functions.Draw(name, [.. arguments], draw!) : Functions.Call(name, [.. arguments]);
        if (call is null)
        {
            throw text.Fault(
                $"{name} does not take {arguments.Count} argument(s)", $"It takes {Functions.ArgumentCount(name)}.");
        }

        return Closed(call);
    }

    private Expr Closed(Expr inner) => text.Takes(")")
        ? inner
        : throw text.Fault("A ')' is missing", "Match every bracket, and write products with *.");

    private Expr Nested(Func<Expr> read)
    {
        if (++depth > Limits.Depth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw text.Fault($"Nesting deeper than {Limits.Depth}", "Move inner terms to [definitions].");
        }

        Expr value = read();
        depth--;
        return value;
    }
}
