using ParamSweep.Plots.Drawing;
using ParamSweep.Results;

namespace ParamSweep.Cli.Explorer;

/// <summary>A batch's first row as names and texts.</summary>
internal static class RowTable
{
    private static readonly string[] Verdicts =
        ["regime", "extinct", "first_extinct", "surviving", "stability", "equilibrium_type", "period"];

    public static IEnumerable<string[]> AsStored(ResultBatch row) =>
        row.Columns.Select((column, i) => new[] { column.Name, CellText(row, i) });

    /// <summary>The verdicts, then the other findings, then the inputs, which a result has before its regime.</summary>
    /// <param name="leftOut">The names of columns that are not wanted.</param>
    public static IEnumerable<string[]> VerdictFirst(ResultBatch row, IEnumerable<string> leftOut)
    {
        string[] names = [.. row.Columns.Select(column => column.Name)];
        IEnumerable<string> findings = names.SkipWhile(name => name != "regime");
        foreach (string name in Verdicts.Intersect(names).Union(findings).Union(names).Except(leftOut))
        {
            int column = Array.IndexOf(names, name);
            yield return [name, CellInWords(row, column)];
        }
    }

    /// <summary>The regime and any extinction in words, with the regime's colour; null without a regime.</summary>
    public static object? Verdict(ResultBatch row)
    {
        int regime = row.Columns.ToList().FindIndex(column => column is { Name: "regime", Type: ColumnType.Label });
        if (regime < 0 || row.Text(regime, 0) is not { } words)
        {
            return null;
        }

        int first = row.Columns.ToList().FindIndex(column => column.Name == "first_extinct");
        if (first >= 0 && row.Text(first, 0) is { } state)
        {
            words += $": {state} dies out";
        }

        string color = Palette.Of(row.Columns[regime], (int)row.Values[regime][0]).ToHex();
        return new { words, color };
    }

    private static string CellInWords(ResultBatch row, int column)
    {
        double value = row.Values[column][0];
        if (row.Texts[column]?[0] is null && double.IsNaN(value))
        {
            return "–";
        }

        if (row.Columns[column].Type == ColumnType.Flag)
        {
            return value == 1 ? "yes" : "no";
        }

        return CellText(row, column);
    }

    private static string CellText(ResultBatch row, int column)
    {
        if (row.Texts[column]?[0] is { } text)
        {
            return text;
        }

        double value = row.Values[column][0];
        if (double.IsNaN(value))
        {
            return "null";
        }

        IReadOnlyList<string> categories = row.Columns[column].Categories;
        return categories.Count > 0 ? categories[(int)value] : $"{value:g7}";
    }
}
