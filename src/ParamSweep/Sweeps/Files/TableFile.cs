using System.Text.RegularExpressions;

namespace ParamSweep.Sweeps.Files;

/// <summary>
/// A user's table with a header, as CSV, TSV or Parquet. Its rows are streamed, and can be read once.
/// </summary>
internal sealed partial class TableFile : IDisposable
{
    private readonly IDisposable source;

    private TableFile(
        string path, IDisposable source, Record header, IEnumerable<Record> rows, char separator, bool rowNames)
    {
        (Path, this.source, Numbers) = (path, source, new NumberCells(path, separator));
        string[] names = rowNames ? ["", .. header.Cells] : header.Cells;
        Place = header.In(path);
        Header = [.. names.Select(name => RowName().IsMatch(name) ? "" : name)];
        int width = Array.FindLastIndex(names, name => name.Length > 0) + 1;
        if (Header.Where(name => name.Length > 0).CountBy(name => name).FirstOrDefault(name => name.Value > 1)
            .Key is { } twice)
        {
            throw new InputException($"Two columns are named '{twice}'.", "Rename or remove one.", Place);
        }

        Rows = rows.Select(row => row.Cells.Length >= width && !row.Cells.AsSpan(width).ContainsAnyExcept("")
            ? row
            : throw new InputException(
                $"This row has {row.Cells.Length} cells, and the header, on line {header.Line}, has {width}.",
                "Give each row a cell for each column. With decimal commas, separate cells with semicolons.",
                row.In(path)));
    }

    public string Path { get; }

    public SourceLine Place { get; }

    /// <summary>Each column's name; empty for row names, and for columns that have none.</summary>
    public string[] Header { get; }

    public IEnumerable<Record> Rows { get; }

    public NumberCells Numbers { get; }

    /// <param name="wanted">Names of which the header has at least one, in any letter case. They tell it from a
    /// title.</param>
    public static TableFile Open(Entry entry, IReadOnlyCollection<string> wanted, ICollection<string> warnings)
    {
        string path = entry.FilePath;
        if (ParquetTable.Is(path))
        {
            var parquet = new ParquetTable(path);
            return new TableFile(path, parquet, new Record(0, parquet.Header), parquet.Rows(), '\t', rowNames: false);
        }

        StreamReader reader = TextFile.Open(path, entry.Place, warnings);
        try
        {
            return OpenText(reader, path, wanted);
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The position of the one of some names that a name means: itself, or else itself in another case.
    /// </summary>
    public static int Match(string name, IReadOnlyList<string> names, SourceLine place)
    {
        int[] Equal(StringComparison how) =>
            [.. Enumerable.Range(0, names.Count).Where(i => names[i].Equals(name, how))];
        return Equal(StringComparison.Ordinal) is [var exact, ..]
            ? exact
            : Equal(StringComparison.OrdinalIgnoreCase) switch
            {
                [] => -1,
                [var only] => only,
                var several => throw new InputException(
                    $"'{name}' could be {string.Join(" or ", several.Select(i => $"'{names[i]}'"))}.",
                    "Write it in the same letter case.", place),
            };
    }

    public void Dispose() => source.Dispose();

    private static TableFile OpenText(StreamReader reader, string path, IReadOnlyCollection<string> wanted)
    {
        var text = new DelimitedText(reader, path);
        (List<(long Line, string Text)> top, char? declared) = reader.BaseStream.CanSeek ? text.Top() : ([], null);
        var known = new HashSet<string>(wanted, StringComparer.OrdinalIgnoreCase);

        // The header is the first line with a known name over a number. NumPy writes it as a comment.
        Layout[] layouts =
        [
            .. from i in Enumerable.Range(0, top.Count)
               let below = top.Skip(i + 1).Select(line => line.Text)
                   .FirstOrDefault(line => !line.StartsWith("# ", StringComparison.Ordinal), "")
               from separator in declared?.ToString() ?? DelimitedText.Separators
               let layout = Layout.Of(top[i], below, separator, known)
               where layout.Matches > 0
               select layout,
        ];
        Layout best = layouts.OrderBy(layout =>
            (!layout.OverNumber, layout.IsComment, layout.IsComment ? -layout.Header.Line : layout.Header.Line))
            .ThenByDescending(layout =>
                (layout.Matches, layout.Header.Cells.Length, DelimitedText.Separators.IndexOf(layout.Separator)))
            .FirstOrDefault() ?? throw new InputException(
                "No header names a column that this sweep can use.",
                $"Put a line of names above the numbers. {Suggestion.Remedy("", wanted)}",
                new SourceLine(path, top.FirstOrDefault().Line));
        int[] numeric =
            [.. Enumerable.Range(0, best.Header.Cells.Length).Where(i => known.Contains(best.Header.Cells[i]))];
        return new TableFile(path, reader, best.Header, text.Records(best.Header.Line + 1, best.Separator, cells =>
            cells.Length == best.Header.Cells.Length && numeric.Any(i => NumberCells.TryRead(cells[i]) is not null)
                && cells[0] is not [_, ' ', ..]
                && !numeric.Contains(0)),
                best.Separator, best.RowNames);
    }

    [GeneratedRegex(@"^(Unnamed: \d+|\.\.\.1|__index_level_\d+__|row\.names)$")]
    private static partial Regex RowName();

    /// <summary>One reading of a line as the header.</summary>
    /// <param name="RowNames">Whether rows begin with a name that has no heading, as R writes them.</param>
    private sealed record Layout(
        Record Header, char Separator, int Matches, bool OverNumber, bool IsComment, bool RowNames)
    {
        public static Layout Of((long Line, string Text) line, string below, char separator, HashSet<string> known)
        {
            string[] names = DelimitedText.Split(line.Text.TrimStart(' ', '#'), separator) ?? [];
            string[] cells = DelimitedText.Split(below, separator) ?? [];

            // An unquoted extra cell between commas is as likely half of a number with a decimal comma.
            bool rowNames = cells.Length == names.Length + 1 && cells[^1].Length > 0
                && (separator is ';' or '\t' || below is ['"', ..]);
            int[] matches = [.. Enumerable.Range(0, names.Length).Where(i => known.Contains(names[i]))];
            bool overNumber =
                matches.Any(i => NumberCells.TryRead(cells.ElementAtOrDefault(rowNames ? i + 1 : i) ?? "") is not null);
            return new Layout(new Record(line.Line, names), separator, matches.Length, overNumber,
                DelimitedText.IsComment(line.Text), rowNames);
        }
    }
}
