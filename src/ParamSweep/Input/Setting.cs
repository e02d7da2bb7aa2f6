using System.Globalization;
using ParamSweep.Input.Toml;

namespace ParamSweep.Input;

/// <summary>Reads one <c>--set KEY=VALUE</c>.</summary>
internal static class Setting
{
    public static void Apply(string setting, SweepDocument document)
    {
        var place = new SourceLine($"--set {setting}");
        if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, { Length: > 0 } text])
        {
            throw new InputException(
                "A setting needs a value.", "Write KEY=VALUE, as in alpha=0.5 or time.end=50.", place);
        }

        string[] states = [.. document["equations"].Table.Select(entry => entry.Key)];
        (string table, string name) = key.Split('.', 2) is [var first, var second] ? (first, second)
            : states.FirstOrDefault(state =>
                document.Names.Equals(key, state) || document.Names.Equals(key, $"{state}_initial")) is { } start
                ? ("initial", start)
                : ("parameters", key);
        if (!SweepDocument.TableNames.Contains(table))
        {
            throw new InputException(
                $"There is no table '{table}'.", Suggestion.Remedy(table, SweepDocument.TableNames), place);
        }

        var entry = new Entry(name, key is "sampling.table" or "data.file" ? text : Value(text, place), place);
        List<Entry> known = document[table].Table;
        if (key == name && table == "parameters" && !known.Exists(other => document.Names.Equals(other.Key, name)))
        {
            throw entry.Fault("is not a parameter or a state",
                Suggestion.Remedy(name, known.Select(other => other.Key).Concat(states)));
        }

        document.Put(table, entry, keepsOrder: true);
        if (text == "none" && table is "solver" or "extinction" or "refine" or "sampling")
        {
            known.Remove(entry);
        }
    }

    public static object Value(string text, SourceLine place)
    {
        string[] range = text.Split(':', StringSplitOptions.TrimEntries);
        object[] list = [.. text.Split(',').Select(Scalar)];
        string[] parts = range is [_, _, "log"] ? ["from", "to", "scale"] : ["from", "to", "count", "scale"];
        return text[0] is '{' or '[' ? new TomlFile(place.File).Parse($"value = {text}")[0].Value
            : range.Length > parts.Length
                ? throw new InputException("This is not a range.", "Write from:to:count, or from:to:count:log.", place)
            : range.Length > 1 ? range.Zip(parts, (part, key) => new Entry(key, Scalar(part), place)).ToList()
            : list.Length > 1 && list.All(item => item is double) ? list.Cast<double>().ToList()
            : Scalar(text);
    }

    private static object Scalar(string text) =>
        double.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
        : text is "true" or "false" ? text == "true"
        : text.Trim('"', '\'');
}
