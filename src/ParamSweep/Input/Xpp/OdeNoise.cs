using System.Text.RegularExpressions;
using ParamSweep.Expressions;

namespace ParamSweep.Input.Xpp;

/// <summary>
/// Makes the [noise] table from the names that <c>wiener</c> declares. In the rates those names are 0, and the factor
/// of each one in a rate is that state's noise.
/// </summary>
/// <param name="entries">The rest of the file, translated.</param>
internal sealed partial class OdeNoise(
    List<string> processes, List<(string Table, Entry Entry)> entries, OdeScope scope)
{
    /// <summary>A longer formula is given a name, so that a term that is used often is written once.</summary>
    private const int LongestFormula = 200;

    private readonly Dictionary<string, Entry> terms = entries.Where(item => item.Table == "definitions")
        .Select(item => item.Entry).Concat(scope.Terms).ToDictionary(term => term.Key);

    private readonly Dictionary<string, HashSet<string>> reads = [];

    // In the formulas that are differentiated here, each process is a state, and each name without noise is an input.
    private readonly Dictionary<string, Expr> meanings = [];
    private readonly List<string> inputs = [];

    /// <summary>Whether any formula of an entry reads a process.</summary>
    public bool Reaches(Entry entry) => entry.Value switch
    {
        string formula => NamesIn(formula, LineOf(entry)).Overlaps(processes),
        List<Entry> table => table.Exists(Reaches),
        _ => false,
    };

    /// <summary>For each state that has noise, the factor of each of its processes.</summary>
    /// <param name="isEuler">Whether XPPAUT would use Euler's method, with which alone its noise is Itô's.</param>
    public List<Entry> Table(bool isEuler)
    {
        List<Entry> table = [];
        foreach (Entry equation in entries.Where(item => item.Table == "equations").Select(item => item.Entry))
        {
            if (Reaches(equation) && Factors(equation) is { Count: > 0 } factors)
            {
                table.Add(equation with { Value = factors });
            }
        }

        if (!isEuler)
        {
            RefuseStratonovich(table);
        }

        return table;
    }

    private static OdeLine LineOf(Entry entry) => new("", entry.Place);

    private static bool IsNoisy(Expr term) => term.Dependence.HasFlag(Dependence.States);

    private static bool IsLinear(Expr term) => !IsNoisy(term) || term.Operation switch
    {
        Operation.State or Operation.Add or Operation.Subtract or Operation.Negate => true,
        Operation.Multiply => !term.Operands.All(IsNoisy),
        Operation.Divide => !IsNoisy(term.Operands[1]),
        Operation.If => !IsNoisy(term.Operands[0]),
        _ => false,
    };

    [GeneratedRegex(@"(?<![\w.])[\p{L}_]\w*")]
    private static partial Regex Name();

    /// <summary>The two readings of noise differ where a process's factor reads a state that it also moves.</summary>
    private void RefuseStratonovich(List<Entry> table)
    {
        ILookup<string, string> moved = table.SelectMany(state => state.Table, (state, factor) => (state, factor))
            .ToLookup(pair => pair.factor.Key, pair => pair.state.Key);
        foreach (Entry factor in table.SelectMany(state => state.Table))
        {
            if (NamesIn(factor.Text, LineOf(factor)).Overlaps(moved[factor.Key]))
            {
                throw factor.Fault(
                    "is noise whose size depends on a state. With this method XPPAUT reads it in Stratonovich's sense, "
                        + "and ParamSweep reads it in Itô's",
                    "Add @ meth=euler, with which the two agree.");
            }
        }
    }

    private List<Entry> Factors(Entry equation)
    {
        Expr rate = Parse(equation);
        List<Expr> nodes = Expr.InOrder([rate]);
        if (!nodes.TrueForAll(IsLinear))
        {
            throw equation.Fault(
                "has a rate that is not linear in its noise (wiener), so its solution would depend on the step",
                "Write the rate as a drift plus a factor times the noise.");
        }

        List<Entry> factors = [];
        foreach (Expr process in nodes.Where(node => node.Operation == Operation.State))
        {
            Expr[] factor = Derivative.Of([rate], leaf => leaf == process ? 1 : 0);
            string text = Expr.Fold<string>(factor, (node, operands) => Write(node, operands, LineOf(equation)))[0];
            factors.Add(new Entry(processes[process.Index], text, equation.Place));
        }

        return factors;
    }

    /// <summary>The names that a formula reads, itself or through the terms that it names.</summary>
    private HashSet<string> NamesIn(string formula, OdeLine line)
    {
        HashSet<string> found = [];
        foreach (string name in Name().Matches(formula).Select(match => match.Value))
        {
            if (!reads.TryGetValue(name, out HashSet<string>? read))
            {
                Entry? term = terms.GetValueOrDefault(name) ?? scope.Terms.Find(later => later.Key == name);
                read = scope.Nested<HashSet<string>>(line, () => [name, .. NamesIn(term?.Text ?? "", line)]);
                reads[name] = read;
            }

            found.UnionWith(read);
        }

        return found;
    }

    private Expr Parse(Entry entry) => ExpressionParser.Parse(entry.Text, entry.Place, Meaning);

    private Expr Meaning(string name)
    {
        if (meanings.TryGetValue(name, out Expr? known))
        {
            return known;
        }

        if (processes.IndexOf(name) is var process and >= 0)
        {
            return meanings[name] = Expr.State(process);
        }

        if (terms.TryGetValue(name, out Entry? term) && Reaches(term))
        {
            return meanings[name] = Parse(term);
        }

        inputs.Add(name);
        return meanings[name] = Expr.Input(inputs.Count - 1);
    }

    private string Write(Expr node, string[] operands, OdeLine line)
    {
        string Infix(string symbol) => $"({operands[0]} {symbol} {operands[1]})";
        string text = node.Operation switch
        {
            Operation.Constant => OdeScope.Literal(node.Value),
            Operation.Input => inputs[node.Index],
            Operation.Negate => $"(-{operands[0]})",
            Operation.Add => Infix("+"),
            Operation.Subtract => Infix("-"),
            Operation.Multiply => Infix("*"),
            Operation.Divide => Infix("/"),
            Operation.Power => Infix("^"),
            Operation.Less => Infix("<"),
            Operation.LessOrEqual => Infix("<="),
            Operation.Equal => Infix("=="),
            Operation.NotEqual => Infix("!="),
            var function => $"{function.ToString().ToLowerInvariant()}({string.Join(", ", operands)})",
        };
        return text.Length > LongestFormula ? scope.Term(text, line) : text;
    }
}
