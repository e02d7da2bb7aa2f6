using ParamSweep.Results;

namespace ParamSweep.Plots.Reduction;

/// <summary>
/// The sets of survivors that occur in a result, as categories. Many species have far too many possible sets to give
/// each a colour.
/// </summary>
internal sealed class SurvivorSets
{
    /// <summary>The commonest sets are shown, as many as a legend holds. The rest count as one.</summary>
    private const int MostShown = 30;

    /// <summary>Bounds the memory. A set that is first met after this many others is taken to be rare.</summary>
    private const int MostCounted = 100_000;

    private readonly Dictionary<string, int> positions;

    public SurvivorSets(ResultReader reader, Column stored, CancellationToken token)
    {
        Dictionary<string, long> counts = [];
        foreach (ResultBatch batch in reader.Read([stored]))
        {
            token.ThrowIfCancellationRequested();
            for (int row = 0; row < batch.Count; row++)
            {
                if (batch.Text(0, row) is { } set && (counts.Count < MostCounted || counts.ContainsKey(set)))
                {
                    counts[set] = counts.GetValueOrDefault(set) + 1;
                }
            }
        }

        string[] shown = [.. counts.Keys.OrderByDescending(set => counts[set]).Take(MostShown)];
        positions = shown.Index().ToDictionary(each => each.Item, each => each.Index);
        Column = new Column(stored.Name, ColumnType.Label) { Labels = [.. shown, "other sets"] };
    }

    public Column Column { get; }

    /// <summary>Whether a column holds the survivors among more than three species.</summary>
    public static bool AreIn(Column column) =>
        SurvivingColumn.Is(column) && (column.Type == ColumnType.Text || column.Labels.Count > 8);

    /// <summary>Each row's position among the categories; NaN for null.</summary>
    public double[] Values(ResultBatch batch)
    {
        int column = batch.Columns.ToList().FindIndex(known => known.Name == Column.Name);
        double[] values = new double[batch.Count];
        for (int row = 0; row < values.Length; row++)
        {
            string? set = batch.Text(column, row);
            values[row] = set is null ? double.NaN : positions.GetValueOrDefault(set, positions.Count);
        }

        return values;
    }
}
