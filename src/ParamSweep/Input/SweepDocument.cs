using System.Text;
using System.Text.RegularExpressions;
using ParamSweep.Input.Tables;

namespace ParamSweep.Input;

/// <summary>
/// A sweep's tables as written: the model's, overridden by the file's, overridden by the command line.
/// </summary>
internal sealed partial class SweepDocument(string file)
{
    public static readonly string[] TableNames =
    [
        "definitions", "equations", "parameters", "initial", "time", "solver", "extinction", "summaries", "refine",
        "sampling", "data", "forcing", "outputs", "milestones", "noise", "plot",
    ];

    public static readonly string[] OtherKeys =
        ["model", "description", "source", "community", "events", "ignore_case"];

    private readonly Dictionary<string, Entry> tables =
        TableNames.ToDictionary(name => name, name => new Entry($"[{name}]", new List<Entry>(), new SourceLine(file)));

    /// <summary>Where each key stands in its table.</summary>
    private readonly Dictionary<string, Dictionary<string, int>> positions = [];

    private List<Entry> communityKeys = [];

    /// <summary>Parameters and starts, in the order last written, which is the order of the axes.</summary>
    public List<(Entry Entry, bool IsStart)> Values { get; } = [];

    public List<Entry> Events { get; private set; } = [];

    /// <summary>Tells whether two names are one. Those of an .ode model ignore case.</summary>
    public StringComparer Names { get; set; } = StringComparer.Ordinal;

    /// <summary>What the user should hear before the run, though it does not stop it.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The user's files of numbers that the sweep names.</summary>
    public IEnumerable<string> TableFiles => communityKeys
        .Concat(this["sampling"].Table.Concat(this["data"].Table).Concat(this["forcing"].Table)
            .Where(entry => entry.Key is "table" or "file"))
        .Where(entry => entry.Value is string).Select(entry => entry.FilePath);

    /// <summary>What the file of [data] calls the time 0, once it is read; null if there is none.</summary>
    public TableOrigin? DataOrigin { get; set; }

    /// <summary>The states, definitions and parameters: all that has a name and a formula.</summary>
    public IEnumerable<Entry> Terms =>
        this["equations"].Table.Concat(this["definitions"].Table).Concat(this["parameters"].Table);

    /// <summary>The text of every formula.</summary>
    public IEnumerable<string> Expressions =>
        ((string[])["definitions", "equations", "parameters", "initial", "outputs", "milestones"])
        .SelectMany(name => this[name].Table).Concat(Events.SelectMany(table => table.Table))
        .SelectMany(entry => entry.Key == "set" && entry.Value is List<Entry> targets ? targets : [entry])
        .Concat(this["noise"].Table.SelectMany(entry => entry.Value as List<Entry> ?? [entry]))
        .Select(entry => entry.Value).OfType<string>();

    /// <summary>Every name in a formula, other than a function's.</summary>
    public IEnumerable<string> UsedNames =>
        Expressions.SelectMany(text => Name().Matches(text)).Select(match => match.Value);

    /// <summary>The document as a file that stands alone, without [plot], which decides no result.</summary>
    public string Text
    {
        get
        {
            var text = new StringBuilder(Names == StringComparer.Ordinal ? "" : "ignore_case = true\n");

            // Dotted keys keep the order of parameters and starts, however they are interleaved.
            foreach ((Entry entry, bool isStart) in Values)
            {
                text.Append(isStart ? "initial." : "parameters.").Append(entry.Toml).Append('\n');
            }

            foreach (string name in TableNames.Except(["parameters", "initial", "plot"]))
            {
                if (this[name].Table.Count > 0)
                {
                    AppendTable(text, $"[{name}]", this[name].Table);
                }
            }

            foreach (Entry table in Events)
            {
                AppendTable(text, "[[events]]", table.Table);
            }

            return text.ToString();
        }
    }

    /// <summary>The [plot] table, as it may follow <see cref="Text"/>; empty if there is none.</summary>
    public string PlotText
    {
        get
        {
            var text = new StringBuilder();
            if (this["plot"].Table.Count > 0)
            {
                AppendTable(text, "[plot]", this["plot"].Table);
            }

            return text.ToString();
        }
    }

    /// <summary>Whether each row needs a key for random draws.</summary>
    public bool IsKeyed => Events.Count > 0 || this["noise"].Table.Count > 0;

    public Entry this[string table] => tables[table];

    public void Overlay(List<Entry> entries)
    {
        Dictionary<string, Entry> keys =
            new Entry("a sweep file", entries, new SourceLine(file)).Keys([.. OtherKeys, .. TableNames]);
        if (keys.GetValueOrDefault("ignore_case")?.Flag == true)
        {
            Names = StringComparer.OrdinalIgnoreCase;
        }

        if (keys.TryGetValue("community", out Entry? community))
        {
            ReplaceModel(community);
        }

        if (keys.TryGetValue("events", out Entry? events))
        {
            Events = events.Value switch
            {
                Entry[] list => [.. list],
                List<double> { Count: 0 } => [],
                _ => throw events.Fault("must be a list of tables", "Begin each event with the line [[events]]."),
            };
        }

        List<(string Name, Entry Entry)> all = [];
        foreach (Entry table in entries.Where(entry => !OtherKeys.Contains(entry.Key)))
        {
            tables[table.Key] = tables[table.Key] with { Place = table.Place };
            all.AddRange(table.Table.Select(entry => (table.Key, entry)));
        }

        foreach ((string name, Entry entry) in all.OrderBy(item => item.Entry.Place.Line))
        {
            Put(name, entry);
        }
    }

    /// <summary>Sets a key, in place of any earlier value.</summary>
    /// <param name="keepsOrder">Whether an axis that is only given other values keeps its place among the axes.</param>
    public void Put(string table, Entry entry, bool keepsOrder = false)
    {
        List<Entry> entries = this[table].Table;
        bool isValue = table is "parameters" or "initial";
        Dictionary<string, int> known = Positions(table);
        int order = Values.Count;
        if (known.TryGetValue(entry.Key, out int position))
        {
            Entry old = entries[position];
            entry = entry with { Key = old.Key };
            entries[position] = entry;
            if (isValue)
            {
                int oldOrder = Values.FindIndex(value => ReferenceEquals(value.Entry, old));
                Values.RemoveAt(oldOrder);
                order = keepsOrder && old.IsSwept ? oldOrder : Values.Count;
            }
        }
        else
        {
            if (entries.Count >= Limits.Names)
            {
                throw entry.Fault(
                    $"is past the {Limits.Names:N0} names that a table may have", "Make the model smaller.");
            }

            known[entry.Key] = entries.Count;
            entries.Add(entry);
        }

        if (isValue)
        {
            Values.Insert(order, (entry, table == "initial"));
        }
    }

    [GeneratedRegex(@"(?<![\w.])(?>[\p{L}_]\w*)(?!\s*\()")]
    private static partial Regex Name();

    private static void AppendTable(StringBuilder text, string heading, IEnumerable<Entry> entries)
    {
        // Equations and outputs give the order of the columns. Other keys are sorted, so that their order is no matter.
        if (heading is not ("[equations]" or "[outputs]" or "[milestones]"))
        {
            entries = entries.OrderBy(entry => entry.Key, StringComparer.Ordinal);
        }

        text.Append('\n').Append(heading).Append('\n');
        foreach (Entry entry in entries)
        {
            text.Append(entry.Toml).Append('\n');
        }
    }

    /// <summary>A community is a whole model, so it replaces the one before it.</summary>
    private void ReplaceModel(Entry community)
    {
        this["equations"].Table.Clear();
        this["parameters"].Table.Clear();
        this["initial"].Table.Clear();
        Values.Clear();
        positions.Clear();
        communityKeys = community.Table;
        foreach ((string table, Entry entry) in Community.Expand(community, Warnings))
        {
            Put(table, entry);
        }
    }

    /// <summary>A table's index of keys, made anew if keys were removed or names now ignore case.</summary>
    private Dictionary<string, int> Positions(string table)
    {
        List<Entry> entries = this[table].Table;
        if (positions.TryGetValue(table, out var known) && known.Count == entries.Count && known.Comparer == Names)
        {
            return known;
        }

        known = new Dictionary<string, int>(Names);
        foreach ((int position, Entry entry) in entries.Index())
        {
            known.TryAdd(entry.Key, position);
        }

        positions[table] = known;
        return known;
    }
}
