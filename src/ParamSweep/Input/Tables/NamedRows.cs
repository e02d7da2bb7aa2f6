namespace ParamSweep.Input.Tables;

/// <summary>A matrix or a list, with any names that its file gives to its rows and columns.</summary>
internal sealed record NamedRows(List<List<double>> Rows, string[]? RowNames = null, string[]? ColumnNames = null)
{
    public double[] Values => [.. Rows.SelectMany(row => row)];

    /// <summary>The names of a list's entries, whether it is a row or a column.</summary>
    public string[]? EntryNames => Rows.Count == 1 ? ColumnNames : RowNames;
}
