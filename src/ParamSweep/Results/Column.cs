namespace ParamSweep.Results;

/// <summary>How a column is stored in a file.</summary>
internal enum ColumnType
{
    /// <summary>A double.</summary>
    Number,

    /// <summary>A 32-bit integer.</summary>
    Count,

    /// <summary>A 64-bit integer.</summary>
    Index,

    /// <summary>A boolean, held in a batch as 1 or 0.</summary>
    Flag,

    /// <summary>A string, held in a batch as its position in <see cref="Column.Labels"/>.</summary>
    Label,

    /// <summary>Any string, held in <see cref="ResultBatch.Texts"/>.</summary>
    Text,
}

/// <summary>A result column other than <c>row</c>, which every result has first.</summary>
internal sealed record Column(string Name, ColumnType Type = ColumnType.Number)
{
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>The names of a boolean's or label's values; none for other types.</summary>
    public IReadOnlyList<string> Categories => Type == ColumnType.Flag ? ["false", "true"] : Labels;

    /// <summary>The column that can hold the values of both, where two parts of a result differ.</summary>
    public Column Widened(Column other)
    {
        if (Type == other.Type)
        {
            return this with { Labels = [.. Labels.Union(other.Labels)] };
        }

        bool isText = Type is ColumnType.Text or ColumnType.Label || other.Type is ColumnType.Text or ColumnType.Label;
        return new Column(Name, isText ? ColumnType.Text : ColumnType.Number);
    }
}
