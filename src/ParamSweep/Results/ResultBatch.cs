using ParamSweep.Analysis;

namespace ParamSweep.Results;

/// <summary>
/// Some rows of a result, column by column. NaN stands for null. Batches are reused, not reallocated.
/// </summary>
internal sealed class ResultBatch(IReadOnlyList<Column> columns, int capacity)
{
    public IReadOnlyList<Column> Columns => columns;

    /// <summary>How many rows are filled.</summary>
    public int Count { get; set; }

    /// <summary>The <c>row</c> column.</summary>
    public long[] Rows { get; } = new long[capacity];

    /// <summary>False for a table that is not of a sweep's rows, and is written without that column.</summary>
    public bool IsNumbered { get; init; } = true;

    /// <summary>One array for each of <see cref="Columns"/>.</summary>
    public double[][] Values { get; } = [.. columns.Select(_ => new double[capacity])];

    /// <summary>The cells of each text column; null for the others.</summary>
    public string?[]?[] Texts { get; } =
        [.. columns.Select(c => c.Type == ColumnType.Text ? new string?[capacity] : null)];

    /// <summary>Why each row failed, if it did. It feeds the closing advice and is not stored.</summary>
    public Kernels.Failure[] Failures { get; } = new Kernels.Failure[capacity];

    /// <summary>What kept each row from a verdict, where that was looked into. It is not stored either.</summary>
    public Obstacle[] Obstacles { get; } = new Obstacle[capacity];

    /// <summary>What each row's extinction columns leave unsaid. It is not stored either.</summary>
    public UnseenFate[] Fates { get; } = new UnseenFate[capacity];

    /// <summary>Makes this a batch of consecutive rows.</summary>
    public void Number(long first, int count)
    {
        Count = count;
        for (int i = 0; i < count; i++)
        {
            Rows[i] = first + i;
        }
    }

    /// <summary>Copies rows into a batch with the same columns, which may be this one.</summary>
    public void CopyTo(int first, ResultBatch target, int position, int count)
    {
        Array.Copy(Rows, first, target.Rows, position, count);
        for (int i = 0; i < Values.Length; i++)
        {
            Array.Copy(Values[i], first, target.Values[i], position, count);
            Texts[i]?.AsSpan(first, count).CopyTo(target.Texts[i].AsSpan(position));
        }
    }

    /// <summary>Drops all but a run of rows, which moves to the front.</summary>
    public void KeepOnly(int first, int count)
    {
        CopyTo(first, this, 0, count);
        Count = count;
    }

    /// <summary>These rows with only some of their columns.</summary>
    public ResultBatch Only(IReadOnlyList<Column> wanted)
    {
        if (wanted.SequenceEqual(columns))
        {
            return this;
        }

        var narrow = new ResultBatch(wanted, Count) { Count = Count };
        Array.Copy(Rows, narrow.Rows, Count);
        foreach ((int to, Column column) in wanted.Index())
        {
            int from = columns.ToList().IndexOf(column);
            Array.Copy(Values[from], narrow.Values[to], Count);
            Texts[from]?.AsSpan(0, Count).CopyTo(narrow.Texts[to]);
        }

        return narrow;
    }

    /// <summary>A cell of a column of labels or text; null if it is null, or of another type.</summary>
    public string? Text(int column, int row) =>
        columns[column].Type == ColumnType.Label && !double.IsNaN(Values[column][row])
            ? columns[column].Labels[(int)Values[column][row]]
            : Texts[column]?[row];

    public ReadOnlySpan<double> Numbers(string column) =>
        Values[columns.Select(known => known.Name).ToList().IndexOf(column)].AsSpan(0, Count);
}
