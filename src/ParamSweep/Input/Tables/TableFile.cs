using System.Text.RegularExpressions;

namespace ParamSweep.Input.Tables;

/// <summary>
/// A user's table with a header, as CSV, TSV, Excel or Parquet. Its rows are streamed, and can be read once.
/// </summary>
internal sealed partial class TableFile : IDisposable
{
    private readonly IDisposable source;

    private TableFile(
        string path, IDisposable source, Record header, IEnumerable<Record> rows, char separator, bool rowNames,
        ICollection<string> warnings)
    {
        Path = path;
        this.source = source;
        Numbers = new NumberCells(path, separator);
        string[] names = rowNames ? ["", .. header.Cells] : header.Cells;
        Place = header.In(path);
        Header = [.. names.Select(name => RowName().IsMatch(name) ? "" : name)];
        int width = Array.FindLastIndex(names, name => name.Length > 0) + 1;
        if (Repeats.First(Header.Where(name => name.Length > 0)) is { } twice)
        {
            throw new InputException($"Two columns are named '{twice}'.", "Rename or remove one.", Place);
        }

        Rows = Checked(rows, names, width, warnings);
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
            var parquet = new ParquetTable(path, wanted, warnings);
            return new TableFile(
                path, parquet, new Record(0, parquet.Header), parquet.Rows(), ',', rowNames: false, warnings);
        }

        var known = new HashSet<string>(wanted, StringComparer.OrdinalIgnoreCase);
        if (Workbook.Is(path))
        {
            return OpenSheet(path, known, warnings);
        }

        StreamReader reader = TextFile.Open(path, entry.Place, warnings);
        try
        {
            return OpenText(reader, path, known, null, warnings) ?? throw NoHeader(new SourceLine(path, 1), known);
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
        if (Equal(StringComparison.Ordinal) is [var exact, ..])
        {
            return exact;
        }

        int[] matches = Equal(StringComparison.OrdinalIgnoreCase);
        if (matches.Length > 1)
        {
            throw new InputException(
                $"'{name}' could be {string.Join(" or ", matches.Select(i => $"'{names[i]}'"))}.",
                "Write it in the same letter case.", place);
        }

        return matches.FirstOrDefault(-1);
    }

    public void Dispose() => source.Dispose();

    private static InputException NoHeader(SourceLine place, HashSet<string> known) => new(
        "No header names a column that this sweep can use.",
        $"Put a line of names above the numbers. {Suggestion.Remedy("", known)}", place);

    /// <summary>Opens the first sheet that has a header.</summary>
    private static TableFile OpenSheet(string path, HashSet<string> known, ICollection<string> warnings)
    {
        TableFile? table = null;
        foreach ((string name, StreamReader text) in Workbook.Sheets(path, warnings))
        {
            TableFile? sheet = OpenText(text, path, known, Workbook.Separator, warnings);
            if (table is not null && sheet is not null)
            {
                warnings.Add($"{path}: the sheet '{name}' is not read, since an earlier one holds the table.");
            }

            table ??= sheet;
        }

        return table ?? throw NoHeader(new SourceLine(path), known);
    }

    /// <summary>The table under a header with a known name; null if there is no such header.</summary>
    private static TableFile? OpenText(
        StreamReader reader, string path, HashSet<string> known, char? given, ICollection<string> warnings)
    {
        var text = new DelimitedText(reader, path);
        (List<(long Line, string Text)> top, char? declared) = reader.BaseStream.CanSeek ? text.Top() : ([], null);

        string separators = (given ?? declared)?.ToString() ?? DelimitedText.Separators;
        if (Layout.Best(top, separators, known) is not { } best)
        {
            return null;
        }

        int width = Array.FindLastIndex(best.Header.Cells, name => name.Length > 0) + (best.RowNames ? 2 : 1);
        var hashes = new HashLines(path, width, !best.RowNames && known.Contains(best.Header.Cells[0]), warnings);
        foreach ((_, string line) in top.Where(
            line => line.Line > best.Header.Line && DelimitedText.IsComment(line.Text)))
        {
            hashes.Notice(DelimitedText.Split(line, best.Separator) ?? []);
        }

        IEnumerable<Record> rows = text.Records(best.Header.Line + 1, best.Separator, hashes.IsRow);
        return new TableFile(path, reader, best.Header, rows, best.Separator, best.RowNames, warnings);
    }

    /// <summary>Refuses a row of the wrong width, and warns of a column that has values but no heading.</summary>
    /// <param name="names">The headings as written.</param>
    private IEnumerable<Record> Checked(
        IEnumerable<Record> rows, string[] names, int width, ICollection<string> warnings)
    {
        List<int> unnamed = [.. Enumerable.Range(0, width).Where(i => Header[i].Length == 0)];
        foreach (Record row in rows)
        {
            if (row.Cells.Length < width || row.Cells.AsSpan(width).ContainsAnyExcept(""))
            {
                throw new InputException(
                    $"This row has {row.Cells.Length} cells, and the header, on line {Place.Line}, has {width}.",
                    "Give each row a cell for each column. With decimal commas, separate cells with semicolons.",
                    row.In(Path));
            }

            for (int i = unnamed.Count - 1; i >= 0; i--)
            {
                int column = unnamed[i];
                string cell = row.Cells[column];
                bool isRowNumber = (column == 0 || names[column].Length > 0) && cell.All(char.IsAsciiDigit);
                if (cell.Length > 0 && !isRowNumber)
                {
                    warnings.Add(
                        $"{row.In(Path)}: column {column + 1}, which holds '{NumberCells.Shortened(cell)}', has no "
                            + "heading and is left out. To keep it, give it one.");
                    unnamed.RemoveAt(i);
                }
            }

            yield return row;
        }
    }

    [GeneratedRegex(@"^(Unnamed: \d+|\.\.\.1|__index_level_\d+__|row\.names)$")]
    private static partial Regex RowName();

    /// <summary>One reading of a line as the header.</summary>
    /// <param name="RowNames">Whether rows begin with a name that has no heading, as R writes them.</param>
    private sealed record Layout(
        Record Header, char Separator, int Matches, bool OverNumber, bool IsComment, bool RowNames)
    {
        /// <summary>The header is the first line with a known name over a number. Null if no line has one.</summary>
        public static Layout? Best(List<(long Line, string Text)> top, string separators, HashSet<string> known)
        {
            List<Layout> layouts = [];
            for (int i = 0; i < top.Count; i++)
            {
                string below = top.Skip(i + 1).Select(line => line.Text)
                    .FirstOrDefault(line => !line.StartsWith("# ", StringComparison.Ordinal), "");
                layouts.AddRange(separators.Select(separator => Of(top[i], below, separator, known)));
            }

            // NumPy writes the header as a comment, and it is then the last comment above the numbers.
            return layouts.Where(layout => layout.Matches > 0)
                .OrderByDescending(layout => layout.OverNumber)
                .ThenBy(layout => layout.IsComment)
                .ThenBy(layout => layout.IsComment ? -layout.Header.Line : layout.Header.Line)
                .ThenByDescending(layout => layout.Matches)
                .ThenByDescending(layout => layout.Header.Cells.Length)
                .ThenByDescending(layout => DelimitedText.Separators.IndexOf(layout.Separator))
                .FirstOrDefault();
        }

        private static Layout Of((long Line, string Text) line, string below, char separator, HashSet<string> known)
        {
            string[] names = DelimitedText.Split(line.Text.TrimStart(' ', '#'), separator) ?? [];
            string[] cells = DelimitedText.Split(below, separator) ?? [];

            // An unquoted extra cell between commas is as likely half of a number with a decimal comma.
            bool rowNames = cells.Length == names.Length + 1 && cells[^1].Length > 0
                && (separator is ';' or '\t' || below is ['"', ..]);
            int[] matches = [.. Enumerable.Range(0, names.Length).Where(i => known.Contains(names[i]))];
            bool overNumber = matches.Select(i => cells.ElementAtOrDefault(rowNames ? i + 1 : i) ?? "")
                .Any(cell => NumberCells.TryRead(cell) is not null || DateCells.IsDate(cell));
            return new Layout(new Record(line.Line, names), separator, matches.Length, overNumber,
                DelimitedText.IsComment(line.Text), rowNames);
        }
    }
}
