namespace ParamSweep.Sweeps.Files;

/// <summary>Reads a file of numbers alone, under any title or header, and after any row names.</summary>
internal static class MatrixFile
{
    /// <param name="size">The rows and columns of a square matrix; null for a list.</param>
    public static List<List<double>> Read(Entry entry, int? size, ICollection<string> warnings)
    {
        string path = entry.FilePath;
        using StreamReader reader = TextFile.Open(path, entry.Place, warnings);
        var text = new DelimitedText(reader, path);
        (List<(long Line, string Text)> top, char? declared) = reader.BaseStream.CanSeek ? text.Top() : ([], null);
        string last = top.Select(line => line.Text).LastOrDefault(line => !DelimitedText.IsComment(line))
            ?? throw new InputException(
            "This file holds no numbers.", "Give one line for each row.", new SourceLine(path));
        char separator = declared ?? "\t;,| ".FirstOrDefault(
            mark => DelimitedText.Split(last, mark)?.Count(cell => cell.Length > 0) > 1, DelimitedText.None);
        List<Record> rows = [.. text.Records(0, separator, _ => false).Take(Limits.Names).Select(row =>
            row with { Cells = row.Cells[..(Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1)] })];

        // pandas numbers its rows and columns, and leaves the corner empty.
        int skipped = rows.TakeWhile(row =>
            !row.Cells.Any(IsNumber) || (row.Cells.Length < rows[^1].Cells.Length && !row.Cells.All(IsNumber))).Count();
        bool corner = rows.Skip(skipped).ToList() is [{ Cells: ["", ..] }, _, ..]
            || (skipped > 0 && rows[skipped - 1].Cells is ["", ..]);
        skipped += rows.ElementAtOrDefault(skipped).Cells is ["", ..] && corner ? 1 : 0;
        rows.RemoveRange(0, skipped);
        bool named = corner || rows.TrueForAll(row => row.Cells.Length > 1 && !IsNumber(row.Cells[0]));
        if (size is null && !named && separator == ',' && declared is null && rows.Count > 1)
        {
            throw new InputException(
                "A list is one row or one column, and these commas could be decimal marks.", "Write decimal points.",
                rows[0].In(path));
        }

        var numbers = new NumberCells(path, separator);
        List<List<double>> values = [.. rows.Select(row => row.Cells.Skip(named ? 1 : 0)
            .Select((cell, i) => numbers.Read(cell, row.Line, $"column {i + 1}")).ToList())];
        numbers.Finish();
        return values.FindIndex(row => row.Count != (size ?? row.Count)) is >= 0 and var odd
            ? throw new InputException(
                $"This row has {values[odd].Count} numbers, and there are {size} species.", $"Give {size} by {size}.",
                rows[odd].In(path))
            : values;
    }

    private static bool IsNumber(string cell) => NumberCells.TryRead(cell) is not null;
}
