namespace ParamSweep.Input;

/// <summary>
/// A sweep's tables as written: the model's, overridden by the file's, overridden by the command line.
/// </summary>
internal sealed class SweepDocument(string file)
{
    public static readonly string[] TableNames =
    [
        "definitions", "equations", "parameters", "initial", "time", "solver", "extinction", "summaries", "refine",
        "sampling", "data", "outputs",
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
        .Concat(this["sampling"].Table.Concat(this["data"].Table).Where(entry => entry.Key is "table" or "file"))
        .Where(entry => entry.Value is string).Select(entry => entry.FilePath);

    /// <summary>The text of every formula.</summary>
    public IEnumerable<string> Expressions =>
        ((string[])["definitions", "equations", "parameters", "initial", "outputs"])
        .SelectMany(name => this[name].Table).Concat(Events.SelectMany(table => table.Table))
        .SelectMany(entry => entry.Key == "set" && entry.Value is List<Entry> targets ? targets : [entry])
        .Select(entry => entry.Value).OfType<string>();

    /// <summary>The document as a file that stands alone.</summary>
    public string Text
    {
        get
        {
            static string Table(string heading, IEnumerable<Entry> entries) =>
                $"\n{heading}\n" + string.Concat(entries.OrderBy(
                    entry => heading is "[equations]" or "[outputs]" ? "" : entry.Key, StringComparer.Ordinal)
                        .Select(entry => entry.Toml + "\n"));

            // Dotted keys keep the order of parameters and starts, however they are interleaved.
            return string.Concat([
                Names == StringComparer.Ordinal ? "" : "ignore_case = true\n",
                .. Values.Select(value => $"{(value.IsStart ? "initial" : "parameters")}.{value.Entry.Toml}\n"),
                .. TableNames.Except(["parameters", "initial"]).Where(name => this[name].Table.Count > 0)
                    .Select(name => Table($"[{name}]", this[name].Table)),
                .. Events.Select(table => Table("[[events]]", table.Table))]);
        }
    }

    public Entry this[string table] => tables[table];

    public void Overlay(List<Entry> entries)
    {
        Dictionary<string, Entry> keys =
            new Entry("a sweep file", entries, new SourceLine(file)).Keys([.. OtherKeys, .. TableNames]);
        Names = keys.GetValueOrDefault("ignore_case")?.Flag == true ? StringComparer.OrdinalIgnoreCase : Names;
        if (keys.TryGetValue("community", out Entry? community))
        {
            // A community is a whole model, so it replaces the one before it.
            Array.ForEach(["equations", "parameters", "initial"], name => this[name].Table.Clear());
            Values.Clear();
            positions.Clear();
            communityKeys = community.Table;
            Community.Expand(community, Warnings).ForEach(item => Put(item.Table, item.Entry));
        }

        if (keys.TryGetValue("events", out Entry? events))
        {
            Events = events.Value is List<double> { Count: 0 } ? [] : [.. events.Value as Entry[]
                ?? throw events.Fault("must be a list of tables", "Begin each event with the line [[events]].")];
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
        Dictionary<string, int> known = positions.TryGetValue(table, out var some) && some.Count == entries.Count
            && some.Comparer == Names
            ? some
            : positions[table] = entries.Select((old, i) => (old.Key, i)).DistinctBy(old => old.Key, Names)
                .ToDictionary(Names);
        int order = Values.Count;
        if (known.TryGetValue(entry.Key, out int position))
        {
            Entry old = entries[position];
            entries[position] = entry = entry with { Key = old.Key };
            int was = isValue ? Values.FindIndex(value => ReferenceEquals(value.Entry, old)) : -1;
            Values.RemoveRange(Math.Max(was, 0), was < 0 ? 0 : 1);
            order = keepsOrder && old.IsSwept ? was : Values.Count;
        }
        else
        {
            known[entry.Key] = entries.Count < Limits.Names
                ? entries.Count
                : throw entry.Fault(
                    $"is past the {Limits.Names:N0} names that a table may have", "Make the model smaller.");
            entries.Add(entry);
        }

        if (isValue)
        {
            Values.Insert(order, (entry, table == "initial"));
        }
    }
}
