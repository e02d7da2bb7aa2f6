namespace ParamSweep.Results;

/// <summary>Rearranges streams of batches. A batch that is yielded is reused for the next.</summary>
internal static class Batches
{
    /// <summary>The values in a row group that is made afresh: 16 MB.</summary>
    private const int GroupValues = 2 << 20;

    /// <summary>The same rows in full row groups. A table with no rows keeps one, which gives its columns.</summary>
    public static IEnumerable<ResultBatch> Regrouped(IEnumerable<ResultBatch> batches)
    {
        ResultBatch? group = null;
        bool hasRows = false;
        foreach (ResultBatch batch in batches)
        {
            group ??= NewGroup(batch.Columns, batch.IsNumbered);
            hasRows |= batch.Count > 0;
            int done = 0;
            while (done < batch.Count)
            {
                int taken = Math.Min(batch.Count - done, group.Rows.Length - group.Count);
                batch.CopyTo(done, group, group.Count, taken);
                done += taken;
                group.Count += taken;
                if (group.Count == group.Rows.Length)
                {
                    yield return group;
                    group.Count = 0;
                }
            }
        }

        if (group is not null && (group.Count > 0 || !hasRows))
        {
            yield return group;
        }
    }

    /// <summary>Only the rows in a range. Each batch must be in row order.</summary>
    public static IEnumerable<ResultBatch> Within(IEnumerable<ResultBatch> batches, RowRange rows)
    {
        foreach (ResultBatch batch in batches)
        {
            int first = CountBefore(batch, rows.First);
            int end = CountBefore(batch, rows.End);
            batch.KeepOnly(first, end - first);
            if (batch.Count > 0)
            {
                yield return batch;
            }
        }
    }

    /// <summary>Sorts rows one row group at a time, so that they need not all be in memory.</summary>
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
                    int place = order.AsSpan(done, group.Count).BinarySearch(batch.Rows[i]);
                    batch.CopyTo(i, group, place, 1);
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

    /// <summary>How many rows of a sorted batch come before a row number.</summary>
    private static int CountBefore(ResultBatch batch, long row)
    {
        int found = batch.Rows.AsSpan(0, batch.Count).BinarySearch(row);
        return found < 0 ? ~found : found;
    }
}
