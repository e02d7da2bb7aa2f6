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

    /// <summary>Where a name stands among some names, or -1. An exact match wins over one in another case.</summary>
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
        if (HeaderCandidate.Best(top, separators, known) is not { } best)
        {
            return null;
        }

        int width = Array.FindLastIndex(best.Header.Cells, name => name.Length > 0) + (best.RowNames ? 2 : 1);
        bool firstIsNumber = !best.RowNames && known.Contains(best.Header.Cells[0]);
        var hashes = new HashLines(path, width, firstIsNumber, warnings);
        foreach ((long number, string line) in top)
        {
            if (number > best.Header.Line && DelimitedText.IsComment(line))
            {
                hashes.Notice(DelimitedText.Split(line, best.Separator) ?? []);
            }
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

    /// <summary>The headings that pandas and R make up for a column of row names.</summary>
    [GeneratedRegex(@"^(Unnamed: \d+|\.\.\.1|__index_level_\d+__|row\.names)$")]
    private static partial Regex RowName();
}
