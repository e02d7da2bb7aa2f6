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
}
