namespace ParamSweep.Input;

/// <summary>Records which formulas use which names, to find the names that have no effect.</summary>
internal sealed class NameUses(StringComparer same)
{
    private readonly HashSet<string> all = new(same);
    private readonly HashSet<string> direct = new(same);
    private readonly Dictionary<string, HashSet<string>> byTerm = new(same);

    /// <param name="term">
    /// The parameter or definition whose formula has the name. Null for an equation, start, event or output.
    /// </param>
    public void Add(string name, string? term)
    {
        all.Add(name);
        if (term is null)
        {
            direct.Add(name);
        }
        else
        {
            byTerm.TryAdd(term, new HashSet<string>(same));
            byTerm[term].Add(name);
        }
    }

    /// <summary>Whether any formula has the name.</summary>
    public bool Has(string name) => all.Contains(name);

    /// <summary>The names that an equation, start, event or output uses, itself or through other names.</summary>
    public HashSet<string> Needed()
    {
        var needed = new HashSet<string>(same);
        var pending = new Stack<string>(direct);
        while (pending.TryPop(out string? name))
        {
            if (needed.Add(name) && byTerm.TryGetValue(name, out HashSet<string>? inner))
            {
                inner.ToList().ForEach(pending.Push);
            }
        }

        return needed;
    }
}
