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
        (string table, string name) = Target(key, states, document.Names);
        if (!SweepDocument.TableNames.Contains(table))
        {
            throw new InputException(
                $"There is no table '{table}'.", Suggestion.Remedy(table, SweepDocument.TableNames), place);
        }

        bool isPath = key is "sampling.table" or "data.file" or "forcing.file";
        bool isText = isPath || (table == "plot" && PlotReader.TextKeys.Contains(name));
        var entry = new Entry(name, isText ? text : Value(text, place), place);
        List<Entry> known = document[table].Table;
        if (key == name && table == "parameters" && !known.Exists(other => document.Names.Equals(other.Key, name)))
        {
            throw entry.Fault("is not a parameter or a state",
                Suggestion.Remedy(name, known.Select(other => other.Key).Concat(states)));
        }

        document.Put(table, entry, keepsOrder: true);
        if (text == "none" && table is "solver" or "extinction" or "refine" or "sampling" or "plot")
        {
            known.Remove(entry);
        }
    }

    public static object Value(string text, SourceLine place)
    {
        if (text[0] is '{' or '[')
        {
            return new TomlFile(place.File).Parse($"value = {text}")[0].Value;
        }

        if (text.Contains(':'))
        {
            return Range(text, place);
        }

        object[] list = [.. text.Split(',').Select(Scalar)];
        bool isList = list.Length > 1 && list.All(item => item is double);
        return isList ? list.Cast<double>().ToList() : Scalar(text);
    }

    /// <summary>The table and name that a key sets. A bare name is a state's start, or else a parameter.</summary>
    private static (string Table, string Name) Target(string key, string[] states, StringComparer names)
    {
        if (key.Split('.', 2) is [var table, var name])
        {
            return (table, name);
        }

        string? state = Array.Find(states, each => names.Equals(key, each) || names.Equals(key, $"{each}_initial"));
        return state is null ? ("parameters", key) : ("initial", state);
    }

    private static List<Entry> Range(string text, SourceLine place)
    {
        string[] parts = text.Split(':', StringSplitOptions.TrimEntries);
        string[] keys = parts is [_, _, "log"] ? ["from", "to", "scale"] : ["from", "to", "count", "scale"];
        if (parts.Length > keys.Length)
        {
            throw new InputException("This is not a range.", "Write from:to:count, or from:to:count:log.", place);
        }

        return [.. parts.Zip(keys, (part, key) => new Entry(key, Scalar(part), place))];
    }

    private static object Scalar(string text)
    {
        if (double.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            return value;
        }

        return text switch
        {
            "true" => true,
            "false" => false,
            _ => text.Trim('"', '\''),
        };
    }
}
