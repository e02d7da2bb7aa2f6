using System.Text.RegularExpressions;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace ParamSweep.Input.Toml;

/// <summary>Reads TOML into entries that remember their lines.</summary>
internal sealed partial class TomlFile(string file)
{
    /// <summary>Of arrays and inline tables. A sweep needs three.</summary>
    private const int DeepestNesting = 32;

    private readonly HashSet<(List<Entry> Table, string Key)> given = [];

    public List<Entry> Parse(string text)
    {
        DocumentSyntax document;
        try
        {
            // Tomlyn throws, with no line, on a backslash that ends the text.
            document = SyntaxParser.Parse(Tidied(text) + "\n", file, validate: true);
        }
        catch (Tomlyn.TomlException fault)
        {
            throw new InputException(fault.Message, "Mend the TOML.", new SourceLine(file));
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            RateKeys.RefuseDerivative(text, new SourceLine(file, error.Span.Start.Line + 1));
            throw new InputException(
                $"This is not valid TOML: {error.Message}",
                text.Split('\n').ElementAtOrDefault(error.Span.Start.Line)?.Contains('\\') == true
                    ? "A backslash in double quotes begins an escape. In a path, write / or use single quotes."
                    : "Write each key once, as name = value. Expressions and words go in quotes.",
                new SourceLine(file, error.Span.Start.Line + 1));
        }

        List<Entry> root = Entries(document.KeyValues, []);
        foreach (TableSyntaxBase table in document.Tables)
        {
            (string[] path, SourceLine place) = (Path(table.Name!), Place(table.Name!));
            Entries(table.Items, table is TableArraySyntax ? Append(root, path, place) : Descend(root, path, place));
        }

        return root;
    }

    private static string[] Path(KeySyntax key) => [.. key.DotKeys.Select(item => item.Key).Prepend(key.Key)
        .Select(part => part is BareKeySyntax bare ? bare.Key!.Text! : ((StringValueSyntax)part!).Value!)];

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
        Entry[] earlier = parent.Find(entry => entry.Key == path[^1])?.Value as Entry[] ?? [];
        var added = new Entry($"[[{path[^1]}]]", new List<Entry>(), place);
        given.Add((parent, path[^1]));
        parent.RemoveAll(entry => entry.Key == path[^1]);
        parent.Add(new Entry(
            path[^1], earlier.Length <= Limits.Events ? (Entry[])[.. earlier, added] : earlier, place));
        return added.Table;
    }

    /// <summary>
    /// Finds strings and comments, which stay as they are, and what people type where TOML is stricter. A string
    /// that never closes is matched all the same, so that no text is scanned twice and the work is linear.
    /// </summary>
    [GeneratedRegex(""""
        """(?>\\.|[^\\])*?(?:"""|\\?\z)|'{3}.*?(?:'{3}|\z)|"(?>(?:\\.|[^"\\\n])*)"?|'[^'\n]*'?|\#[^\n]*
        |(?<curly>[“„][^”“„\n]*[”“]|‘[^‘’\n]*’)
        |(?<blank>[\u00A0\u2009\u202F\uFEFF])
        |(?<minus>[−–])
        |(?<point>(?<![\w"'.])\.(?=[0-9]))
        |(?<whole>(?<![\w.])[0-9]+\.(?=[eE][-+]?[0-9]|[\s,\]}]|$))
        |(?<name>(?<![\w.])[\w.]*[\p{L}-[A-Za-z]][\w.]*)
        |(?<open>[\[{])|(?<close>[\]}])
        """", RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex Piece();

    /// <summary>
    /// Mends what has only one meaning: .5, a printed minus, curly quotes, and Greek keys without quotes.
    /// </summary>
    private string Tidied(string text)
    {
        int depth = 0;
        return Piece().Replace(text, piece => piece.Groups.Values.LastOrDefault(group => group.Success)!.Name switch
        {
            "curly" => $"'{piece.Value[1..^1]}'",
            "blank" => " ",
            "minus" => "-",
            "point" => "0.",
            "whole" => $"{piece.Value}0",
            "name" => string.Join('.', piece.Value.Split('.').Select(part => part.Length == 0 ? "" : $"'{part}'")),
            var mark when (depth += mark == "open" ? 1 : mark == "close" ? -1 : 0) > DeepestNesting =>
                throw new InputException(
                    $"Brackets are nested over {DeepestNesting} deep.", "Close them.",
                    new SourceLine(file, 1 + text.AsSpan(0, piece.Index).Count('\n'))),
            _ => piece.Value,
        });
    }

    private SourceLine Place(SyntaxNode node) => new(file, node.Span.Start.Line + 1);

    private List<Entry> Entries(IEnumerable<KeyValueSyntax> pairs, List<Entry> table)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] path = Path(pair.Key!);
            List<Entry> parent = Descend(table, path[..^1], Place(pair));
            var entry = new Entry(path[^1], Value(pair.Value!, path[^1]), Place(pair));
            parent.Add(given.Add((parent, entry.Key)) ? entry : throw entry.Fault("is given twice", "Remove one."));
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
        ArraySyntax { Items.ChildrenCount: > 0 } tables
            when tables.Items.All(item => item.Value is InlineTableSyntax) =>
            tables.Items.Select(item => new Entry($"[[{key}]]", Value(item.Value!, key), Place(item.Value!))).ToArray(),
        ArraySyntax array =>
            array.Items.Select(item => new Entry(key, Value(item.Value!, key), Place(value)).Number).ToList(),
        InlineTableSyntax table => Entries(table.Items.Select(item => item.KeyValue!), []),
        _ => throw new InputException($"'{key}' is a date or time.", "Give a number.", Place(value)),
    };
}
