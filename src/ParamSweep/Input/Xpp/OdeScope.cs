using System.Globalization;
using ParamSweep.Expressions;

namespace ParamSweep.Input.Xpp;

/// <summary>
/// The names of an .ode file, which ignore case, and the terms that its functions are written out as.
/// </summary>
internal sealed class OdeScope
{
    private readonly Dictionary<string, (string Name, string Table, object Value)> names =
        new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, (string[] Arguments, string Body, OdeLine Line)> functions =
        new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, List<string>> ordered =
        new() { ["equations"] = [], ["parameters"] = [], ["definitions"] = [] };
    private readonly Dictionary<string, string> named = [];

    /// <summary>Within a global line, the term that stands for each state that it has set so far.</summary>
    private readonly Dictionary<string, string> assigned = [];
    private int depth;
    private long work;

    public IReadOnlyList<string> States => ordered["equations"];

    /// <summary>The parameters declared with <c>number</c>, which may stand in an index.</summary>
    public HashSet<string> Numbers { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Each argument and each call of a function has a definition, so nested calls do not multiply the text.
    /// </summary>
    public List<Entry> Terms { get; } = [];

    public double Start { get; set; }

    public static string Literal(double value) => string.Create(CultureInfo.InvariantCulture, $"({value:R})");

    public void Add(string name, string table, object value, OdeLine line)
    {
        if (!ExpressionParser.IsName(name) || name.ToUpperInvariant() is "T" or "PI"
            || !names.TryAdd(name, (name, table, value)))
        {
            throw ExpressionParser.IsName(name)
                ? line.Fault($"'{name}' is already defined: XPPAUT's names ignore case.", "Rename one of the two.")
                : line.Fault($"'{name}' is not a name.", "Use letters, digits and _, beginning with a letter.");
        }

        ordered[table].Add(name);
    }

    public void AddFunction(string name, string[] arguments, string body, OdeLine line)
    {
        if (!arguments.All(ExpressionParser.IsName) || !functions.TryAdd(name, (arguments, body, line)))
        {
            throw line.Fault(
                $"The function {name} is defined twice, or its arguments are not names.", "Write f(x,y)=... once.");
        }
    }

    public string State(string name, OdeLine line) =>
        names.TryGetValue(name, out var known) && known.Table == "equations"
        ? known.Name
        : throw line.Fault($"'{name}' has an initial value, but no equation.", Suggestion.Remedy(name, States));

    /// <summary>The state or parameter that a global line sets.</summary>
    public string Target(string name, OdeLine line) =>
        names.TryGetValue(name, out var known) && known.Table != "definitions"
        ? known.Name
        : throw line.Fault($"'{name}' is not a state or a parameter.", Suggestion.Remedy(name, States));

    /// <summary>Has later formulas read a translated formula in place of a state.</summary>
    public void Assign(string state, string value, OdeLine line) => assigned[state] = Term(value, line);

    public void ForgetAssignments() => assigned.Clear();

    public string Translate(string formula, OdeLine line) => new OdeFormula(formula, line, this, []).Translate();

    public string Meaning(string name, OdeLine line) =>
        names.TryGetValue(name, out var known) ? Present(known.Name) : name.ToUpperInvariant() switch
        {
            "T" => Start == 0 ? "t" : $"(t + {Literal(Start)})",
            "PI" or "Π" => "pi",
            _ => throw line.Fault($"The name '{name}' is not defined.", Suggestion.Remedy(name, names.Keys)),
        };

    /// <summary>The name that was declared so many places after another of its kind.</summary>
    public string Shift(string name, int places, OdeLine line)
    {
        if (assigned.Count > 0)
        {
            throw line.Unsupported("shift in a global line, after a state has been set");
        }

        string? shifted = names.TryGetValue(name, out var known)
            ? ordered[known.Table].ElementAtOrDefault(ordered[known.Table].IndexOf(known.Name) + places)
            : null;
        return shifted
            ?? throw line.Fault($"shift({name},{places}) leads outside the names of its kind.", "Mend the index.");
    }

    /// <summary>The value of a translated formula that must be known now.</summary>
    public int Index(string text, OdeLine line)
    {
        Expr Resolve(string name) => Terms.Find(term => term.Key == name) is { } term ? Index(term.Text, line)
            : Numbers.Contains(name) && names[name].Value is double value ? value
            : throw line.Unsupported($"sum or shift with an index that varies ({name})");
        return (int)Math.Clamp(ExpressionParser.Parse(text, line.Place, Resolve).Value, -1e9, 1e9);
    }

    /// <summary>A user's function, written out for these arguments; null if there is none of this name.</summary>
    public string? Call(string name, string[] arguments, OdeLine line)
    {
        if (!functions.TryGetValue(name, out var function))
        {
            return null;
        }

        if (arguments.Length != function.Arguments.Length)
        {
            throw line.Fault($"{name} takes {function.Arguments.Length} argument(s).",
                $"See its definition at {function.Line.Place}.");
        }

        string[] values = [.. arguments.Select(argument => Term(argument, line))];
        string call = $"{name.ToUpperInvariant()}:{string.Join(',', values)}:{string.Join(',', assigned)}";
        if (!named.TryGetValue(call, out string? term))
        {
            named[call] = term = Term(new OdeFormula(
                function.Body, function.Line, this, [.. function.Arguments.Zip(values)]).Translate(), line);
        }

        return term;
    }

    /// <summary>A name for a formula that is used more than once.</summary>
    public string Term(string text, OdeLine line)
    {
        if (!ExpressionParser.IsName(text) && !named.ContainsKey(text))
        {
            named[text] = Enumerable.Range(1, int.MaxValue).Select(marks => $"{new string('_', marks)}{Terms.Count}")
                .First(name => !names.ContainsKey(name));
            Terms.Add(new Entry(named[text], text, line.Place));
        }

        return named.GetValueOrDefault(text, text);
    }

    /// <summary>Reads a part of a formula, within the limits on nesting and on size.</summary>
    public T Nested<T>(OdeLine line, Func<T> read)
    {
        try
        {
            return ++depth > Limits.Depth || ++work > 2 * Limits.ModelOperations
                ? throw line.Fault(
                    $"Written out, this formula is over {Limits.Depth} deep "
                        + $"or {Limits.ModelOperations:N0} operations long.",
                    "See that no function calls itself.")
                : read();
        }
        finally
        {
            depth--;
        }
    }

    private string Present(string name) => assigned.GetValueOrDefault(name, name);
}
