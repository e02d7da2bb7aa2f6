namespace ParamSweep.Results;

/// <summary>Rearranges streams of batches. A batch that is yielded is reused for the next.</summary>
internal static class Batches
{
    /// <summary>The values in a row group that is made afresh: 16 MB.</summary>
    private const int GroupValues = 2 << 20;

    /// <summary>The same rows in full row groups.</summary>
    public static IEnumerable<ResultBatch> Regrouped(IEnumerable<ResultBatch> batches)
    {
        ResultBatch? group = null;
        foreach (ResultBatch batch in batches)
        {
            group ??= NewGroup(batch.Columns, batch.IsNumbered);
            for (int done = 0, taken; done < batch.Count; done += taken)
            {
                taken = Math.Min(batch.Count - done, group.Rows.Length - group.Count);
                batch.CopyTo(done, group, group.Count, taken);
                if ((group.Count += taken) == group.Rows.Length)
                {
                    yield return group;
                    group.Count = 0;
                }
            }
        }

        if (group?.Count > 0)
        {
            yield return group;
        }
    }

    /// <summary>Only the rows in a range. Each batch must be in row order.</summary>
    public static IEnumerable<ResultBatch> Within(IEnumerable<ResultBatch> batches, RowRange rows) =>
        batches.Select(batch =>
        {
            (int first, int end) = (Position(batch, rows.First), Position(batch, rows.End));
            batch.CopyTo(first, batch, 0, batch.Count = end - first);
            return batch;
        }).Where(batch => batch.Count > 0);

    /// <param name="order">Every row's number, in order.</param>
    /// <param name="read">Gives at least the rows of a range, in batches that are each in row order.</param>
    public static IEnumerable<ResultBatch> Sorted(
        IReadOnlyList<Column> columns, long[] order, Func<RowRange, IEnumerable<ResultBatch>> read)
    {
        ResultBatch group = NewGroup(columns);
        for (int done = 0; done < order.Length; done += group.Count)
        {
            group.Count = Math.Min(group.Rows.Length, order.Length - done);
            var rows = new RowRange(order[done], order[done + group.Count - 1] + 1);
            foreach (ResultBatch batch in Within(read(rows), rows))
            {
                for (int i = 0; i < batch.Count; i++)
                {
                    batch.CopyTo(i, group, order.AsSpan(done, group.Count).BinarySearch(batch.Rows[i]), 1);
                }
            }

            yield return group;
        }
    }

    /// <summary>Sorts rows of any order in memory. Those of one number keep their order.</summary>
    public static ResultBatch SortedInMemory(
        IEnumerable<ResultBatch> batches, IReadOnlyList<Column> columns, long[] rows)
    {
        int[] places = new int[rows.Length];
        foreach ((int place, int arrival) in Enumerable.Range(0, rows.Length).OrderBy(i => rows[i]).Index())
        {
            places[arrival] = place;
        }

        var sorted = new ResultBatch(columns, rows.Length);
        foreach (ResultBatch batch in batches)
        {
            for (int i = 0; i < batch.Count; i++)
            {
                batch.CopyTo(i, sorted, places[sorted.Count++], 1);
            }
        }

        return sorted;
    }

    private static ResultBatch NewGroup(IReadOnlyList<Column> columns, bool numbered = true) =>
        new(columns, Math.Max(1, GroupValues / (8 + columns.Count))) { IsNumbered = numbered };

    private static int Position(ResultBatch batch, long row) =>
        batch.Rows.AsSpan(0, batch.Count).BinarySearch(row) is var found && found < 0 ? ~found : found;
}
