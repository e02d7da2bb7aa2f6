namespace ParamSweep.Input.Tables;

/// <summary>Reads a file of numbers, with any names of its rows and columns, under any title.</summary>
internal static class MatrixFile
{
    /// <param name="size">The rows and columns of a square matrix; null for a list.</param>
    public static NamedRows Read(Entry entry, int? size, ICollection<string> warnings)
    {
        string path = entry.FilePath;
        (List<Record> rows, char separator, bool isCertain) = Records(entry, warnings);
        int width = rows[^1].Cells.Length;
        int above = rows.TakeWhile(row => IsTitle(row.Cells, width)).Count();
        if (above < rows.Count - 1 && IsNumberedHeader(rows[above..], size))
        {
            above++;
        }

        string[] header = Header(rows[..above], FirstCells(rows[above..]));
        rows.RemoveRange(0, above);
        bool named = HasRowNames(rows, header, size);
        if (size is null && !named && separator == ',' && !isCertain && rows.Count > 1)
        {
            throw new InputException(
                "A list is one row or one column, and these commas could be decimal marks.", "Write decimal points.",
                rows[0].In(path));
        }

        int skipped = named ? 1 : 0;
        var numbers = new NumberCells(path, separator);
        List<double> Numbers(Record row) =>
            [.. row.Cells.Skip(skipped).Select((cell, i) => numbers.Read(cell, row.Line, $"column {i + 1}"))];
        List<List<double>> values = rows.ConvertAll(Numbers);
        numbers.Finish(warnings);
        int odd = size is null ? -1 : values.FindIndex(row => row.Count != size);
        if (odd >= 0)
        {
            throw new InputException(
                $"This row has {values[odd].Count} numbers, and there are {size} species.", $"Give {size} by {size}.",
                rows[odd].In(path));
        }

        int columns = width - skipped;
        bool hasHeader = header.Length == columns || header.Length == width;
        return new NamedRows(
            values, RowNames: named ? FirstCells(rows) : null, ColumnNames: hasHeader ? header[^columns..] : null);
    }

    /// <summary>The rows without their empty ends, the separator, and whether the file itself declares it.</summary>
    private static (List<Record> Rows, char Separator, bool IsCertain) Records(
        Entry entry, ICollection<string> warnings)
    {
        string path = entry.FilePath;
        bool isWorkbook = Workbook.Is(path);
        using StreamReader reader =
            isWorkbook ? FirstSheet(path, warnings) : TextFile.Open(path, entry.Place, warnings);
        var text = new DelimitedText(reader, path);
        (List<(long Line, string Text)> top, char? declared) = reader.BaseStream.CanSeek ? text.Top() : ([], null);
        declared = isWorkbook ? Workbook.Separator : declared;
        string last = top.Select(line => line.Text).LastOrDefault(line => !DelimitedText.IsComment(line))
            ?? throw NoNumbers(path);
        bool Splits(char mark) => DelimitedText.Split(last, mark)?.Count(cell => cell.Length > 0) > 1;
        char separator = declared ?? "\t;,| ".FirstOrDefault(Splits, DelimitedText.None);
        List<Record> rows = [.. text.Records(top[0].Line, separator, _ => false).Take(Limits.Names).Select(Trimmed)];
        if (rows.Count == 0)
        {
            throw NoNumbers(path);
        }

        return (rows, separator, IsCertain: declared is not null);
    }

    private static Record Trimmed(Record row) =>
        row with { Cells = row.Cells[..(Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1)] };

    /// <summary>The first sheet that holds a number.</summary>
    private static StreamReader FirstSheet(string path, ICollection<string> warnings)
    {
        bool HoldsNumber((string Name, StreamReader Text) sheet) => new DelimitedText(sheet.Text, path)
            .Records(0, Workbook.Separator, _ => false).SelectMany(row => row.Cells).Any(IsNumber);
        List<(string Name, StreamReader Text)> sheets = Workbook.Sheets(path, warnings).FindAll(HoldsNumber);
        if (sheets is not [var (name, text), ..])
        {
            throw NoNumbers(path);
        }

        if (sheets.Count > 1)
        {
            warnings.Add($"{path}: of its {sheets.Count} sheets of numbers, only '{name}' is read.");
        }

        text.BaseStream.Position = 0;
        text.DiscardBufferedData();
        return text;
    }

    private static InputException NoNumbers(string path) =>
        new("This file holds no numbers.", "Give one line for each row.", new SourceLine(path));

    /// <summary>The line above the numbers that repeats the rows' names, or else the last: units may follow.</summary>
    private static string[] Header(List<Record> above, string[] rowNames)
    {
        string[][] lines = [.. above.Select(row => row.Cells)];
        return Array.FindLast(lines, cells => SpeciesNames.AreSame([.. cells.TakeLast(rowNames.Length)], rowNames))
            ?? lines.LastOrDefault([]);
    }

    private static bool IsTitle(string[] cells, int width) =>
        !cells.Any(IsNumber) || (cells.Length < width && !cells.All(IsNumber));

    /// <summary>Whether the first row, though it holds numbers, names the columns.</summary>
    private static bool IsNumberedHeader(List<Record> rows, int? size)
    {
        string[] first = rows[0].Cells;
        if (first[0].Length == 0)
        {
            return true;
        }

        return size is { } n && rows.Count == n + 1 && first.Length >= n
            && (IsNumbering(first[^n..]) || SpeciesNames.AreSame(first[^n..], FirstCells(rows[1..])));
    }

    private static bool HasRowNames(List<Record> rows, string[] header, int? size)
    {
        if (rows.Exists(row => row.Cells.Length < 2))
        {
            return false;
        }

        string[] first = FirstCells(rows);
        if (header is ["", ..] || !first.Any(IsNumber))
        {
            return true;
        }

        // Numbers are names only under a header, and where each row has one more than it should.
        int expected = size ?? 1;
        return header.Length > 0 && rows.TrueForAll(row => row.Cells.Length == expected + 1)
            && (size is not null || rows.Count > 1)
            && (IsNumbering(first) || SpeciesNames.AreSame(first, [.. header.TakeLast(expected)]));
    }

    private static string[] FirstCells(List<Record> rows) => [.. rows.Select(row => row.Cells[0])];

    private static bool IsNumbering(string[] cells) =>
        cells.All(cell => cell.All(char.IsAsciiDigit)) && SpeciesNames.AreNumbering(cells);

    private static bool IsNumber(string cell) => NumberCells.TryRead(cell) is not null;
}
