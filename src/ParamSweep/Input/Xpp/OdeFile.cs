using System.Globalization;
using System.Text.RegularExpressions;

namespace ParamSweep.Input.Xpp;

/// <summary>Reads an XPPAUT .ode file as the tables of a sweep file.</summary>
internal sealed partial class OdeFile
{
    private const string Name = @"[\p{L}_]\w*";

    private readonly OdeScope scope = new();
    private readonly OdeOptions options;
    private readonly List<(string Table, string Name, object Value, OdeLine Line)> declared = [];
    private readonly List<(string Text, OdeLine Line)> globals = [];
    private readonly List<string> processes = [];

    private OdeFile(string file) => options = new OdeOptions(new SourceLine(file));

    public static bool Is(string path) => path.EndsWith(".ode", StringComparison.OrdinalIgnoreCase);

    public static List<(string Table, Entry Entry)> Parse(string text, string file, ICollection<string> warnings)
    {
        var ode = new OdeFile(file);
        int count = 0;
        foreach (OdeLine line in OdeLines.Of(text, file, warnings).TakeWhile(line => !Done().IsMatch(line.Text)))
        {
            ode.Declare(++count <= Limits.Names
                ? line
                : throw line.Fault(
                    $"Written out, this file has over {Limits.Names:N0} lines.", "Make its arrays shorter."));
        }

        return ode.Translate(warnings);
    }

    /// <summary>
    /// XPPAUT reads as much of a value as is a number, and silently drops the rest. That is refused here.
    /// </summary>
    public static double Number(string text, string name, OdeLine line) =>
        double.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : throw line.Fault(
                $"The value of {name}, '{text}', is not a plain number, and XPPAUT would not work it out.",
                $"Write a number. For a formula, write !{name}=... or set it in a sweep file that has this model.");

    private static IEnumerable<(string Name, string Value)> Pairs(string text) =>
        AroundEquals().Replace(text, "=").Split([',', ' ', '\t', '\u00A0'], StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=', 2)).Select(pair => (pair[0], pair.Length > 1 ? pair[1] : "0"));

    private void Declare(OdeLine line)
    {
        string packed = string.Concat(line.Text.Where(c => !char.IsWhiteSpace(c))).Replace('’', '\'')
            .Replace('′', '\'');
        if (line.Text[0] == '@')
        {
            Pairs(line.Text[1..]).ToList().ForEach(pair => options.Set(pair.Name, pair.Value, line));
        }
        else if (Keyword().Match(line.Text) is { Success: true } command)
        {
            Obey(command.Groups[1].Value.ToLowerInvariant(), command.Groups[2].Value, line);
        }
        else if (packed.Split('=', 2) is [var left, var right])
        {
            Define(left, right, line);
        }
        else
        {
            throw line.Fault("This line is not an equation or a declaration.", "Begin a comment with #.");
        }
    }

    private void Obey(string keyword, string rest, OdeLine line)
    {
        switch (keyword)
        {
            case ['p' or 'n' or 'i', ..]:
                foreach ((string name, string value) in Pairs(rest))
                {
                    Add(keyword[0] == 'i' ? "initial" : "parameters", name, Number(value, name, line), line);
                }

                scope.Numbers.UnionWith(keyword[0] == 'n' ? Pairs(rest).Select(pair => pair.Name) : []);
                break;
            case ['a', ..] when rest.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var formula]:
                declared.Add(("outputs", NotOfName().Replace(name, "_"), formula, line));
                break;
            case ['g', ..]:
                globals.Add((rest, line));
                break;
            case ['w', ..]:
                foreach ((string name, _) in Pairs(rest))
                {
                    Add("definitions", name, "0", line);
                    processes.Add(name);
                }

                break;

            // Boundary conditions, named sets and the choice of output play no part in a solution from the start.
            case ['b', ..] or ['s', 'e', ..] or ['o', 'n', ..]:
                break;
            default:
                throw line.Unsupported(keyword switch
                {
                    ['m', ..] => "noise (markov)",
                    ['t', ..] => "tables",
                    ['v', 'e', ..] or ['s', 'p', ..] => $"array operators ({keyword})",
                    ['v', ..] => "Volterra equations",
                    ['s', 'o', ..] => "algebraic equations (solve)",
                    ['e', ..] => "compiled libraries (export)",
                    ['o', ..] => "option files",
                    _ => $"statement '{keyword}'",
                });
        }
    }

    private void Define(string left, string right, OdeLine line)
    {
        if (left == "0" || Volterra().IsMatch(right))
        {
            throw line.Unsupported(left == "0" ? "algebraic equations (0=)" : "Volterra terms");
        }

        if (Derivative().Match(left) is { Success: true } derivative)
        {
            Add("equations", derivative.Groups[1].Value, right, line);
        }
        else if (Call().Match(left) is not { Success: true } call)
        {
            Add(left is ['!', ..] ? "parameters" : "definitions", left.TrimStart('!'), right, line);
        }
        else if (call.Groups[2].Value.ToLowerInvariant() is var inside && inside is "0" or "t+1")
        {
            Add("initial", call.Groups[1].Value, inside == "0" ? right : throw line.Unsupported("maps (t+1)"), line);
        }
        else
        {
            scope.AddFunction(call.Groups[1].Value, call.Groups[2].Value.Split(','), right, line);
        }
    }

    private void Add(string table, string name, object value, OdeLine line)
    {
        declared.Add((table, name, value, line));
        if (table != "initial")
        {
            scope.Add(name, table, value, line);
        }
    }

    private List<(string Table, Entry Entry)> Translate(ICollection<string> warnings)
    {
        scope.Start = options.Start;
        List<(string Table, Entry Entry)> entries = [.. options.Settings()];
        var outputs = new HashSet<string>(scope.States, StringComparer.OrdinalIgnoreCase);
        foreach ((string table, string name, object value, OdeLine line) in declared.OrderBy(
            item => item.Table == "initial"))
        {
            try
            {
                string key = table == "initial" ? scope.State(name, line) : name;
                object meaning = value is not string formula ? value
                    : table == "initial" && !line.InArray ? Number(formula, name, line)
                    : scope.Translate(formula, line);
                entries.AddRange(table == "equations" ? [("initial", new Entry(name, 0.0, line.Place))] : []);
                entries.AddRange(
                    table != "outputs" || outputs.Add(name) ? [(table, new Entry(key, meaning, line.Place))] : []);
            }
            catch (InputException fault) when (table == "outputs")
            {
                warnings.Add($"{fault.Message.Split('\n')[0].TrimEnd()} The aux quantity {name} is left out.");
            }
        }

        entries.AddRange(globals.Select(each => ("events", OdeGlobal.Translate(each.Text, each.Line, scope))));
        if (processes.Count > 0)
        {
            AddNoise(entries, warnings);
        }

        return [.. entries, .. scope.Terms.Select(term => ("definitions", term))];
    }

    private void AddNoise(List<(string Table, Entry Entry)> entries, ICollection<string> warnings)
    {
        const string Cause = "reads noise (wiener), which has no value at any one time";
        var noise = new OdeNoise(processes, entries, scope);
        string[] withoutNoise = ["parameters", "initial", "events", "outputs"];
        foreach ((string table, Entry entry) in
            entries.FindAll(item => withoutNoise.Contains(item.Table) && noise.Reaches(item.Entry)))
        {
            if (table != "outputs")
            {
                throw new InputException($"This line {Cause}.", "Use it only in the rates.", entry.Place);
            }

            warnings.Add($"{entry.Place}: the aux quantity {entry.Key} {Cause}, and is left out.");
            entries.Remove((table, entry));
        }

        List<Entry> noisy = noise.Table(options.Method.Name == "euler");
        if (noisy.Count > 0 && !options.Method.IsStepped)
        {
            throw noisy[0].Fault("has noise (wiener), which needs a method with a fixed step", "Add @ meth=euler.");
        }

        entries.AddRange(noisy.Select(state => ("noise", state)));
    }

    [GeneratedRegex(@"^d[a-z]*(\s+[^\s=/'(].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Done();

    [GeneratedRegex(@"^([a-z]+)\s+(?![\s=/'’′]|\([\w\s,+]*\)\s*=)(.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();

    [GeneratedRegex($"^(?:({Name})'|[dD](?<1>{Name})/[dD][tT])$")]
    private static partial Regex Derivative();

    [GeneratedRegex($@"^({Name})\((.*)\)$")]
    private static partial Regex Call();

    [GeneratedRegex(@"\bint[\[{]", RegexOptions.IgnoreCase)]
    private static partial Regex Volterra();

    [GeneratedRegex(@"\s*=\s*")]
    private static partial Regex AroundEquals();

    [GeneratedRegex(@"\W|^(?=\d)")]
    private static partial Regex NotOfName();
}
