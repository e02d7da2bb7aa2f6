namespace ParamSweep.Results;

/// <summary>The few rows of a result in which a formula is highest or lowest. Of equals, the earlier wins.</summary>
internal sealed class BestRows(ColumnFormula formula, bool highest, int count)
{
    /// <summary>The worst of those kept comes out first.</summary>
    private readonly PriorityQueue<(ResultBatch Row, double Value), (double Merit, long Earliness)> kept = new();

    /// <summary>How many rows had no value.</summary>
    public long Nulls { get; private set; }

    /// <summary>Each as a batch of one row, the best first.</summary>
    public IEnumerable<(ResultBatch Row, double Value)> Rows =>
        kept.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element);

    public void Add(ResultBatch batch)
    {
        double[] values = formula.Evaluate(batch);
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values[i]))
            {
                Nulls++;
                continue;
            }

            (double Merit, long Earliness) rank = (highest ? values[i] : -values[i], -batch.Rows[i]);
            if (kept.Count < count || (kept.TryPeek(out _, out var worst) && rank.CompareTo(worst) > 0))
            {
                ResultBatch row = kept.Count < count ? new(batch.Columns, 1) { Count = 1 } : kept.Dequeue().Row;
                batch.CopyTo(i, row, 0, 1);
                kept.Enqueue((row, values[i]), rank);
            }
        }
    }
}
