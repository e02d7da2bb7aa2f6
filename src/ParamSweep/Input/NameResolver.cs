using System.Runtime.CompilerServices;
using ParamSweep.Expressions;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Input;

/// <summary>Gives each name in a sweep its meaning: a state, an axis, a number, or the term that defines it.</summary>
internal sealed class NameResolver
{
    private readonly Dictionary<string, Entry> entries;
    private readonly Dictionary<string, Expr> states;
    private readonly Dictionary<Entry, Expr> meanings = new(ReferenceEqualityComparer.Instance);
    private readonly List<Entry> resolving = [];

    /// <summary>The time on the user's clock.</summary>
    private readonly Expr time;

    /// <param name="scattered">Whether a design samples the ranges.</param>
    public NameResolver(SweepDocument document, bool scattered)
    {
        entries = new(document.Names);
        states = new(document.Names);
        Uses = new(document.Names);
        time = Expr.Time + (SettingsReader.Start(document["time"]) ?? 0);
        foreach (Entry entry in document.Terms)
        {
            Declare(entry);
        }

        foreach (Entry equation in document["equations"].Table)
        {
            states[equation.Key] = Expr.State(states.Count);
        }

        foreach ((Entry entry, _) in document.Values.Where(value => value.Entry.IsSwept))
        {
            meanings[entry] = Expr.Input(Axes.Count);
            Axes.Add(AxisReader.Read(entry, scattered));
        }
    }

    private NameResolver(NameResolver other)
    {
        entries = other.entries;
        states = other.states;
        Uses = other.Uses;
        Axes = other.Axes;
        time = other.time;
    }

    public List<Axis> Axes { get; } = [];

    /// <summary>Which names the formulas that were read so far use.</summary>
    public NameUses Uses { get; }

    public static void RequireName(Entry entry)
    {
        if (!ExpressionParser.IsName(entry.Key))
        {
            throw entry.Fault("is not a name", "Use letters, digits and _, beginning with a letter.");
        }
    }

    /// <summary>What a name means unless the sweep defines it; null if nothing.</summary>
    public static Expr? BuiltIn(string name) => name switch
    {
        "t" => Expr.Time,
        "pi" or "π" => Math.PI,
        "e" => Math.E,
        "TRUE" or "True" or "true" => 1,
        "FALSE" or "False" or "false" => 0,
        _ => null,
    };

    public void AddSeries(Entry entry, MeasuredSeries series)
    {
        Declare(entry);
        meanings[entry] = Expr.Measured(series);
    }

    /// <summary>The same names, but with some parameters as values that change while a row runs.</summary>
    public NameResolver WithChanging(IReadOnlyList<Entry> parameters, int firstIndex)
    {
        if (parameters.Count == 0)
        {
            return this;
        }

        var live = new NameResolver(this);
        foreach ((Entry axisOrSeries, Expr leaf) in meanings.Where(known => known.Key.IsSwept))
        {
            live.meanings[axisOrSeries] = leaf;
        }

        for (int i = 0; i < parameters.Count; i++)
        {
            live.meanings[parameters[i]] = Expr.Changing(firstIndex + i);
        }

        return live;
    }

    /// <summary>The value of a parameter or start, which is fixed for a row.</summary>
    public Expr Fixed(Entry entry) => Resolve(entry) switch
    {
        { Dependence: > Dependence.Inputs } => throw entry.Fault(
            "depends on a state or on time",
            "Parameters and initial values may use only parameters. Move a changing term to [definitions]."),
        { IsConstant: true } value when !double.IsFinite(value.Value) =>
            throw entry.Fault($"comes to {value.Value}", "Mend its expression."),
        var value => value,
    };

    /// <summary>The value of an entry that no other refers to.</summary>
    /// <param name="draw">Gives a new uniform random number; null where there can be none.</param>
    public Expr Formula(Entry entry, Func<Expr>? draw = null) =>
        entry.Value is string text
            ? ExpressionParser.Parse(text, entry.Place, name => Meaning(name, entry), draw, entries.ContainsKey)
            : entry.Number;

    public Expr Resolve(Entry entry)
    {
        if (meanings.TryGetValue(entry, out Expr? known))
        {
            return known;
        }

        if (resolving.IndexOf(entry) is var first and >= 0)
        {
            string circle = string.Join(" -> ", resolving.Skip(first).Append(entry).Select(link => link.Key));
            throw entry.Fault($"has a circular definition: {circle}", "Define one of these without the others.");
        }

        resolving.Add(entry);
        if (resolving.Count > Limits.Depth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw entry.Fault(
                $"ends too long a chain of definitions: the most is {Limits.Depth}",
                "Write some of them out in place.");
        }

        Expr meaning = Formula(entry);
        resolving.RemoveAt(resolving.Count - 1);
        return meanings[entry] = meaning;
    }

    private void Declare(Entry entry)
    {
        RequireName(entry);
        if (!entries.TryAdd(entry.Key, entry))
        {
            throw entry.Fault($"is already defined at {entries[entry.Key].Place}", "Rename one of the two.");
        }
    }

    private Expr Meaning(string name, Entry user)
    {
        bool isTerm = ReferenceEquals(entries.GetValueOrDefault(user.Key), user) && !states.ContainsKey(user.Key);
        Uses.Add(name, isTerm ? user.Key : null);
        if (states.TryGetValue(name, out Expr? state))
        {
            return state;
        }

        if (entries.TryGetValue(name, out Entry? entry))
        {
            return Resolve(entry);
        }

        if (name == "t")
        {
            return time;
        }

        return BuiltIn(name) ?? throw user.Fault(
            $"uses the unknown name '{name}'", $"{Suggestion.Remedy(name, entries.Keys)} Or add it to [parameters].");
    }
}
