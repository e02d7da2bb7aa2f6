using ParamSweep.Results;

namespace ParamSweep;

/// <summary>Some rows of a result, column by column. What is undefined is null.</summary>
public sealed class RowBatch
{
    private readonly ResultBatch batch;

    internal RowBatch(ResultBatch reused)
    {
        batch = new ResultBatch(reused.Columns, reused.Count) { Count = reused.Count };
        reused.CopyTo(0, batch, 0, reused.Count);
    }

    /// <summary>How many rows there are.</summary>
    public int Count => batch.Count;

    /// <summary>Each row's index in the sweep: the <c>row</c> column.</summary>
    public IReadOnlyList<long> Rows => batch.Rows;

    /// <summary>The names of the other columns.</summary>
    public IReadOnlyList<string> Columns => [.. batch.Columns.Select(column => column.Name)];

    /// <summary>A column of numbers or counts, such as <c>period</c>.</summary>
    /// <param name="column">Its name.</param>
    /// <exception cref="ArgumentException">There is no such column of numbers.</exception>
    public double?[] Numbers(string column)
    {
        double[] values = batch.Values[Find(column, ColumnType.Number, ColumnType.Count, ColumnType.Index)];
        return Array.ConvertAll(values, value => double.IsNaN(value) ? (double?)null : value);
    }

    /// <summary>A column of booleans, such as <c>extinct</c>.</summary>
    /// <param name="column">Its name.</param>
    /// <exception cref="ArgumentException">There is no such column of booleans.</exception>
    public bool?[] Flags(string column)
    {
        double[] values = batch.Values[Find(column, ColumnType.Flag)];
        return Array.ConvertAll(values, value => double.IsNaN(value) ? (bool?)null : value != 0);
    }

    /// <summary>A column of text, such as <c>regime</c>.</summary>
    /// <param name="column">Its name.</param>
    /// <exception cref="ArgumentException">There is no such column of text.</exception>
    public string?[] Texts(string column)
    {
        int i = Find(column, ColumnType.Label, ColumnType.Text);
        if (batch.Texts[i] is { } texts)
        {
            return [.. texts];
        }

        IReadOnlyList<string> labels = batch.Columns[i].Labels;
        return Array.ConvertAll(batch.Values[i], value => double.IsNaN(value) ? null : labels[(int)value]);
    }

    private int Find(string column, params ColumnType[] types)
    {
        foreach ((int position, Column known) in batch.Columns.Index())
        {
            if (known.Name == column && types.Contains(known.Type))
            {
                return position;
            }
        }

        IEnumerable<string> names =
            batch.Columns.Where(known => types.Contains(known.Type)).Select(known => known.Name);
        throw new ArgumentException(
            $"There is no column '{column}' of this type. {Suggestion.Remedy(column, names)}", nameof(column));
    }
}
