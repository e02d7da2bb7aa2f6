using System.Globalization;

namespace ParamSweep.Sweeps;

/// <summary>
/// A sweep's tables as written: the model's, overridden by the file's, overridden by the command line.
/// </summary>
internal sealed class SweepDocument(string file)
{
    private static readonly string[] TableNames =
        ["definitions", "equations", "parameters", "initial", "time", "solver", "extinction", "summaries", "refine"];

    private static readonly string[] OtherKeys = ["model", "description", "source", "community"];

    private readonly Dictionary<string, Entry> tables =
        TableNames.ToDictionary(name => name, name => new Entry($"[{name}]", new List<Entry>(), new SourceLine(file)));

    /// <summary>Parameters and starts, in the order last written, which is the order of the axes.</summary>
    public List<(Entry Entry, bool IsStart)> Values { get; } = [];

    /// <summary>The document as a file that stands alone.</summary>
    public string Text
    {
        get
        {
            // Dotted keys keep the order of parameters and starts, however they are interleaved.
            IEnumerable<string> values =
                Values.Select(value => $"{(value.IsStart ? "initial" : "parameters")}.{value.Entry.Toml}\n");
            return string.Concat(values.Concat(
                TableNames.Except(["parameters", "initial"]).Where(name => this[name].Table.Count > 0).Select(name =>
                $"\n[{name}]\n" + string.Concat(this[name].Table
                    .OrderBy(entry => name == "equations" ? "" : entry.Key, StringComparer.Ordinal)
                        .Select(entry => entry.Toml + "\n")))));
        }
    }

    public Entry this[string table] => tables[table];

    public void Overlay(List<Entry> entries)
    {
        new Entry("a sweep file", entries, new SourceLine(file)).Keys([.. OtherKeys, .. TableNames]);
        if (entries.Find(entry => entry.Key == "community") is { } community)
        {
            // A community is a whole model, so it replaces the one before it.
            Array.ForEach(["equations", "parameters", "initial"], name => this[name].Table.Clear());
            Values.Clear();
            Community.Expand(community).ForEach(item => Put(item.Table, item.Entry));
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

    /// <summary>Applies one <c>--set KEY=VALUE</c>.</summary>
    public void Set(string setting)
    {
        var place = new SourceLine($"--set {setting}");
        if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, { Length: > 0 } text])
        {
            throw new InputException(
                "A setting needs a value.", "Write KEY=VALUE, as in alpha=0.5 or time.end=50.", place);
        }

        string[] states = [.. this["equations"].Table.Select(entry => entry.Key)];
        (string table, string name) = key.Split('.', 2) is [var first, var second] ? (first, second)
            : states.FirstOrDefault(state => key == state || key == $"{state}_initial") is { } start
                ? ("initial", start)
            : ("parameters", key);
        var entry = new Entry(name, ParseValue(text, place), place);
        if (!tables.TryGetValue(table, out Entry? target))
        {
            throw new InputException($"There is no table '{table}'.", Suggestion.Remedy(table, TableNames), place);
        }

        if (key == name && table == "parameters" && !target.Table.Exists(known => known.Key == name))
        {
            throw entry.Fault("is not a parameter or a state",
                Suggestion.Remedy(name, target.Table.Select(known => known.Key).Concat(states)));
        }

        // An axis that is only given other values keeps its place in the order.
        int position =
            Values.FindIndex(value => Matches(value, table, name) && value.Entry.IsSwept);
        Put(table, entry);
        if (position >= 0)
        {
            Values.Insert(position, Values[^1]);
            Values.RemoveAt(Values.Count - 1);
        }

        if (text == "none" && table is "solver" or "extinction")
        {
            target.Table.Remove(entry);
        }
    }

    private static bool Matches((Entry Entry, bool IsStart) value, string table, string key) =>
        value.Entry.Key == key && table == (value.IsStart ? "initial" : "parameters");

    private static object Scalar(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
        : text is "true" or "false" ? text == "true"
        : text.Trim('"', '\'');

    /// <summary>Reads a value as <c>--set</c> takes it.</summary>
    public static object ParseValue(string text, SourceLine place)
    {
        string[] range = text.Split(':', StringSplitOptions.TrimEntries);
        object[] list = [.. text.Split(',').Select(Scalar)];
        return text[0] is '{' or '[' ? new TomlFile(place.File).Parse($"value = {text}")[0].Value
            : range.Length is 3 or 4 ? range.Zip(
                (string[])["from", "to", "count", "scale"], (part, key) => new Entry(key, Scalar(part), place)).ToList()
            : range.Length > 1
                ? throw new InputException("This is not a range.", "Write from:to:count, or from:to:count:log.", place)
            : list.Length > 1 && list.All(item => item is double) ? list.Cast<double>().ToList()
            : Scalar(text);
    }

    private void Put(string table, Entry entry)
    {
        List<Entry> entries = this[table].Table;
        int position = entries.FindIndex(old => old.Key == entry.Key);
        entries.Insert(position < 0 ? entries.Count : position, entry);
        if (position >= 0)
        {
            entries.RemoveAt(position + 1);
        }

        if (table is "parameters" or "initial")
        {
            Values.RemoveAll(value => Matches(value, table, entry.Key));
            Values.Add((entry, table == "initial"));
        }
    }
}
