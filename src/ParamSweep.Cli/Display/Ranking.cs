using ParamSweep.Results;

namespace ParamSweep.Cli.Display;

/// <summary>Prints a result's best rows, with what each was given and its regime.</summary>
internal static class Ranking
{
    public static void Write(
        ResultReader reader, string text, bool highest, int count, Terminal terminal, CancellationToken cancellation)
    {
        var formula = ColumnFormula.ParseNumeric(text, reader.Columns);
        Column[] shown = [.. InputsAndRegime(reader).Where(column => column != formula.Column)];
        var best = new BestRows(formula, highest, count);
        foreach (ResultBatch batch in reader.Read([.. shown.Union(formula.Reads)]))
        {
            cancellation.ThrowIfCancellationRequested();
            best.Add(batch);
        }

        List<string[]> lines = [["row", .. shown.Select(column => column.Name), text]];
        foreach ((ResultBatch row, double value) in best.Rows)
        {
            IEnumerable<string> cells = shown.Select((column, i) => row.Text(i, 0) ?? Cell(column, row.Values[i][0]));
            lines.Add([$"{row.Rows[0]}", .. cells, Cell(formula.Column, value)]);
        }

        Table.Write(terminal.Output, [.. lines]);
        if (best.Nulls > 0)
        {
            terminal.Error.WriteLine($"note: {text} is null in {Figures.Rows(best.Nulls)}, left out here.");
        }

        if (reader.Missing.Count > 0)
        {
            terminal.Error.WriteLine("warning: this result is incomplete, so better rows may be missing.");
        }
    }

    /// <summary>A run writes the inputs before the regime. A copy may have any columns, in any order.</summary>
    private static IEnumerable<Column> InputsAndRegime(ResultReader reader)
    {
        IEnumerable<string> inputs = reader.IsCopy || reader.Metadata.Digest is not null
            ? reader.Sweep().Varying.Select(value => value.Column)
            : reader.Columns.Select(column => column.Name).TakeWhile(name => name != "regime");
        HashSet<string> names = [.. inputs, "regime"];
        return reader.Columns.Where(column => names.Contains(column.Name));
    }

    private static string Cell(Column column, double value) => column.Type switch
    {
        _ when double.IsNaN(value) => "null",
        ColumnType.Text => "null",
        ColumnType.Flag => column.Categories[(int)value],
        ColumnType.Number => $"{value:g7}",
        _ => $"{value:F0}",
    };
}
