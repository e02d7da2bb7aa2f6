using ParamSweep.Results;

namespace ParamSweep.Cli.Display;

/// <summary>Which values a column takes: the ends of its numbers, or the labels that occur.</summary>
internal sealed class ColumnRange(Column column)
{
    /// <summary>The sets of survivors among many species are long, so only the first few are named.</summary>
    private const int MostSets = 4;

    private readonly List<string> sets = [];
    private readonly IReadOnlyList<string> labels = column.Categories;
    private readonly HashSet<int> seen = [];
    private double least = double.PositiveInfinity;
    private double greatest = double.NegativeInfinity;

    public string Name => column.Name;

    public long Nulls { get; private set; }

    private bool IsNumeric => labels.Count == 0;

    public void Add(ResultBatch batch, int index)
    {
        if (batch.Texts[index] is { } texts)
        {
            Nulls += texts.Take(batch.Count).Count(text => text is null);
            if (SurvivingColumn.Is(column))
            {
                string[] unseen = [.. texts.Take(batch.Count).OfType<string>().Except(sets)];
                sets.AddRange(unseen.Take(MostSets + 1 - sets.Count));
            }

            return;
        }

        foreach (double value in batch.Values[index].AsSpan(0, batch.Count))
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

    public string Describe()
    {
        if (sets.Count > 0)
        {
            return string.Join(", ", sets.Take(MostSets)) + (sets.Count > MostSets ? " and others" : "");
        }

        if (seen.Count > 0)
        {
            return string.Join(", ", seen.Order().Select(label => labels[label]));
        }

        if (least < greatest)
        {
            return $"{least:g6} to {greatest:g6}";
        }

        if (least == greatest)
        {
            return $"{least:g6}";
        }

        return column.Type == ColumnType.Text ? "text" : "none";
    }
}
