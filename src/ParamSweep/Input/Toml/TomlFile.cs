using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace ParamSweep.Input.Toml;

/// <summary>Reads TOML into entries that remember their lines.</summary>
internal sealed class TomlFile(string file)
{
    /// <summary>The keys that each table has so far.</summary>
    private readonly HashSet<(List<Entry> Table, string Key)> given = [];

    public List<Entry> Parse(string text)
    {
        DocumentSyntax document;
        try
        {
            // Tomlyn throws, with no line, on a backslash that ends the text.
            document = SyntaxParser.Parse(LenientToml.ToStrict(text, file) + "\n", file, validate: true);
        }
        catch (Tomlyn.TomlException fault)
        {
            throw new InputException(fault.Message, "Mend the TOML.", new SourceLine(file));
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            var place = new SourceLine(file, error.Span.Start.Line + 1);
            RateKeys.RefuseDerivative(text, place);
            string line = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line) ?? "";
            string remedy = line.Contains('\\')
                ? "A backslash in double quotes begins an escape. In a path, write / or use single quotes."
                : "Write each key once, as name = value. Expressions and words go in quotes.";
            throw new InputException($"This is not valid TOML: {error.Message}", remedy, place);
        }

        List<Entry> root = Entries(document.KeyValues, []);
        foreach (TableSyntaxBase table in document.Tables)
        {
            string[] path = Path(table.Name!);
            SourceLine place = Place(table.Name!);
            List<Entry> target = table is TableArraySyntax ? Append(root, path, place) : Descend(root, path, place);
            Entries(table.Items, target);
        }

        return root;
    }

    /// <summary>The parts of a dotted key.</summary>
    private static string[] Path(KeySyntax key) =>
        [Name(key.Key!), .. key.DotKeys.Select(item => Name(item.Key!))];

    private static string Name(BareKeyOrStringValueSyntax part) =>
        part is BareKeySyntax bare ? bare.Key!.Text! : ((StringValueSyntax)part).Value!;

    private static bool HoldsOnly<T>(ArraySyntax array) =>
        array.Items.ChildrenCount > 0 && array.Items.All(item => item.Value is T);

    /// <summary>The table at a path, which is made if it is new. In an array of tables, it is the last.</summary>
    private List<Entry> Descend(List<Entry> table, string[] path, SourceLine place)
    {
        foreach (string key in path)
        {
            if (given.Add((table, key)))
            {
                table.Add(new Entry(key, new List<Entry>(), place));
            }

            Entry inner = table.Find(entry => entry.Key == key)!;
            table = (inner.Value is Entry[] array ? array[^1] : inner).Table;
        }

        return table;
    }

    /// <summary>Adds a table to an array of them, such as [[events]].</summary>
    private List<Entry> Append(List<Entry> root, string[] path, SourceLine place)
    {
        List<Entry> parent = Descend(root, path[..^1], place);
        string key = path[^1];
        Entry[] earlier = parent.Find(entry => entry.Key == key)?.Value as Entry[] ?? [];
        var added = new Entry($"[[{key}]]", new List<Entry>(), place);

        // One table over the limit is enough for the array to be refused, so no more are kept.
        Entry[] tables = earlier.Length <= Limits.Events ? [.. earlier, added] : earlier;
        given.Add((parent, key));
        parent.RemoveAll(entry => entry.Key == key);
        parent.Add(new Entry(key, tables, place));
        return added.Table;
    }

    private SourceLine Place(SyntaxNode node) => new(file, node.Span.Start.Line + 1);

    private List<Entry> Entries(IEnumerable<KeyValueSyntax> pairs, List<Entry> table)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] path = Path(pair.Key!);
            List<Entry> parent = Descend(table, path[..^1], Place(pair));
            var entry = new Entry(path[^1], Value(pair.Value!, path[^1]), Place(pair));
            if (!given.Add((parent, entry.Key)))
            {
                throw entry.Fault("is given twice", "Remove one.");
            }

            parent.Add(entry);
        }

        return table;
    }

    private object Value(ValueSyntax value, string key) => value switch
    {
        IntegerValueSyntax integer => (double)integer.Value,
        FloatValueSyntax real => real.Value,
        BooleanValueSyntax flag => flag.Value,
        StringValueSyntax text => text.Value!,
        ArraySyntax array => ArrayValue(array, key),
        InlineTableSyntax table => Entries(table.Items.Select(item => item.KeyValue!), []),
        _ => throw new InputException($"'{key}' is a date or time.", "Give a number.", Place(value)),
    };

    /// <summary>A matrix, an array of tables, or a list of numbers.</summary>
    private object ArrayValue(ArraySyntax array, string key)
    {
        IEnumerable<ValueSyntax> items = array.Items.Select(item => item.Value!);
        if (HoldsOnly<ArraySyntax>(array))
        {
            return items.Select(row => Value(row, key) as List<double> ?? []).ToList();
        }

        if (HoldsOnly<InlineTableSyntax>(array))
        {
            return items.Select(table => new Entry($"[[{key}]]", Value(table, key), Place(table))).ToArray();
        }

        return items.Select(item => new Entry(key, Value(item, key), Place(array)).Number).ToList();
    }
}
