namespace ParamSweep.Results;

/// <summary>What a formula takes from a column: its value, or else whether it holds some text.</summary>
internal sealed record FormulaInput(Column Column, string? Text = null)
{
    public bool IsBoolean => Text is not null || Column.Type == ColumnType.Flag;

    /// <summary>A value for each of a batch's rows, with NaN for null.</summary>
    public double[] Values(ResultBatch batch)
    {
        int column = batch.Columns.Select(known => known.Name).ToList().IndexOf(Column.Name);
        double[] values = batch.Values[column][..batch.Count];
        for (int row = 0; Text is not null && row < values.Length; row++)
        {
            string? cell = batch.Text(column, row);
            values[row] = cell is null ? double.NaN : Convert.ToDouble(cell == Text);
        }

        return values;
    }
}
