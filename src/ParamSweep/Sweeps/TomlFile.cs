using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace ParamSweep.Sweeps;

/// <summary>Reads TOML into entries that remember their lines.</summary>
internal sealed class TomlFile(string file)
{
    public List<Entry> Parse(string text)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, file, validate: true);
        }
        catch (Tomlyn.TomlException fault)
        {
            throw new InputException(fault.Message, "Mend the TOML.", new SourceLine(file));
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            throw new InputException(
                $"This is not valid TOML: {error.Message}",
                "Write each key once, as name = value. Expressions and words go in quotes; write 0.5, not .5.",
                new SourceLine(file, error.Span.Start.Line + 1));
        }

        List<Entry> root = Entries(document.KeyValues, []);
        foreach (TableSyntaxBase table in document.Tables)
        {
            Entries(table.Items, Descend(root, Path(table.Name!), Place(table.Name!)));
        }

        return root;
    }

    private static string[] Path(KeySyntax key) => [.. key.DotKeys.Select(item => item.Key).Prepend(key.Key)
        .Select(part => part is BareKeySyntax bare ? bare.Key!.Text! : ((StringValueSyntax)part!).Value!)];

    private static List<Entry> Descend(List<Entry> table, string[] path, SourceLine place)
    {
        foreach (string key in path)
        {
            if (!table.Exists(entry => entry.Key == key))
            {
                table.Add(new Entry(key, new List<Entry>(), place));
            }

            table = table.Find(entry => entry.Key == key)!.Table;
        }

        return table;
    }

    private SourceLine Place(SyntaxNode node) => new(file, node.Span.Start.Line + 1);

    private List<Entry> Entries(IEnumerable<KeyValueSyntax> pairs, List<Entry> table)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] path = Path(pair.Key!);
            List<Entry> parent = Descend(table, path[..^1], Place(pair));
            var entry = new Entry(path[^1], Value(pair.Value!, path[^1]), Place(pair));
            parent.Add(parent.Exists(other => other.Key == entry.Key)
                ? throw entry.Fault("is given twice", "Remove one.") : entry);
        }

        return table;
    }

    private object Value(ValueSyntax value, string key) => value switch
    {
        IntegerValueSyntax integer => (double)integer.Value,
        FloatValueSyntax real => real.Value,
        BooleanValueSyntax flag => flag.Value,
        StringValueSyntax text => text.Value!,
        ArraySyntax { Items.ChildrenCount: > 0 } rows when rows.Items.All(item => item.Value is ArraySyntax) =>
            rows.Items.Select(row => Value(row.Value!, key) as List<double> ?? []).ToList(),
        ArraySyntax array =>
            array.Items.Select(item => new Entry(key, Value(item.Value!, key), Place(value)).Number).ToList(),
        InlineTableSyntax table => Entries(table.Items.Select(item => item.KeyValue!), []),
        _ => throw new InputException($"'{key}' is a date or time.", "Give a number.", Place(value)),
    };
}
