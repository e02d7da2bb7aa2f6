using System.Globalization;

namespace ParamSweep.Input;

/// <summary>One key of a sweep file, and where it was written.</summary>
/// <param name="Value">A double, bool or string, a list of doubles, a table as a list of entries, or an array of
/// tables.</param>
internal sealed record Entry(string Key, object Value, SourceLine Place)
{
    public double Number => Value is double number && double.IsFinite(number)
        ? number
        : throw Fault("must be a number", "Write it as 2, 0.5 or 1e-3, without quotes.");

    public double Positive => Number > 0 ? Number : throw Fault("must be above 0", "Give a positive number.");

    public bool Flag => Value as bool? ?? throw Fault("must be true or false", "Write one of the two, without quotes.");

    public string Text => Value as string ?? throw Fault("must be text", "Put it in quotes.");

    public List<Entry> Table =>
        Value as List<Entry> ?? throw Fault("must be a table", $"Write [{Key}] on a line, with its keys below.");

    /// <summary>The text as a path, which is relative to the file that gives it.</summary>
    public string FilePath
    {
        get
        {
            // A key from the command line has no line, and its path is relative to the working folder.
            string? folder = Place.Line > 0 ? Path.GetDirectoryName(Place.File) : null;
            return Path.Combine(folder ?? "", Text.Replace('\\', Path.DirectorySeparatorChar));
        }
    }

    public bool IsSwept => Value is List<double> or List<Entry>;

    /// <summary>The entry as a line of TOML.</summary>
    public string Toml =>
        $"{(Key.All(c => char.IsAsciiLetterOrDigit(c) || c == '_') ? Key : Format(Key))} = {Format(Value)}";

    public InputException Fault(string cause, string remedy) => new($"'{Key}' {cause}.", remedy, Place);

    public long Count(double most) => double.IsInteger(Number) && Number >= 1 && Number <= most
        ? (long)Number
        : throw Fault("must be a whole number, at least 1", $"Give a count from 1 to {most:N0}.");

    public T Choice<T>()
        where T : struct, Enum
    {
        string[] names = Labels.All<T>();
        int position = Array.FindIndex(names, name => name.Replace("-", "") == Text.Replace("-", ""));
        return position >= 0
            ? Enum.GetValues<T>()[position]
            : throw Fault($"cannot be '{Text}'", Suggestion.Remedy(Text, names));
    }

    /// <summary>This table's entries by key, which must all be known.</summary>
    public Dictionary<string, Entry> Keys(params string[] known) => Keys(known, StringComparer.Ordinal);

    public Dictionary<string, Entry> Keys(string[] known, StringComparer names)
    {
        if (Table.Find(entry => !known.Contains(entry.Key, names)) is { } unknown)
        {
            throw unknown.Fault($"is not a key of {Key}", Suggestion.Remedy(unknown.Key, known));
        }

        return Table.DistinctBy(entry => entry.Key, names).ToDictionary(entry => entry.Key, names);
    }

    private static string Format(object value) => value switch
    {
        double number => number.ToString(Math.Abs(number) < 1e15 ? "R" : "E16", CultureInfo.InvariantCulture),
        bool flag => flag ? "true" : "false",
        List<double> list => $"[{string.Join(", ", list.Select(item => Format(item)))}]",
        List<Entry> table => $"{{ {string.Join(", ", table.Select(e => e.Toml).Order(StringComparer.Ordinal))} }}",
        List<List<double>> or Entry[] => "[]",
        _ => $"\"{string.Concat(((string)value).Select(Escape))}\"",
    };

    private static string Escape(char c) => c is < ' ' or '\x7F' or '"' or '\\' ? $"\\u{(int)c:X4}" : $"{c}";
}
