using ParamSweep.Results;

namespace ParamSweep.Cli.Display;

/// <summary>Which values a column takes: the ends of its numbers, or the labels that occur.</summary>
internal sealed class ColumnRange(Column column)
{
    private readonly IReadOnlyList<string> labels = column.Type == ColumnType.Flag ? ["false", "true"] : column.Labels;
    private readonly HashSet<int> seen = [];
    private double least = double.PositiveInfinity;
    private double greatest = double.NegativeInfinity;

    public string Name => column.Name;

    public long Nulls { get; private set; }

    private bool IsNumeric => column.Type is ColumnType.Number or ColumnType.Count;

    public void Add(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (double.IsNaN(value))
            {
                Nulls++;
            }
            else if (IsNumeric)
            {
                least = Math.Min(least, value);
                greatest = Math.Max(greatest, value);
            }
            else
            {
                seen.Add((int)value);
            }
        }
    }

    public string Describe() =>
        seen.Count > 0 ? string.Join(", ", seen.Order().Select(label => labels[label]))
        : least < greatest ? $"{least:g6} to {greatest:g6}"
        : least == greatest ? $"{least:g6}"
        : "none";
}
