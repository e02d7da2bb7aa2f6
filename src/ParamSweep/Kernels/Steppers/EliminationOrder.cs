namespace ParamSweep.Kernels.Steppers;

/// <summary>
/// Chooses the order in which Gaussian elimination takes the states, so that a sparse matrix stays sparse however
/// its model was written.
/// </summary>
internal static class EliminationOrder
{
    /// <summary>The order by Markowitz's rule, or the order as written if that is no more work.</summary>
    /// <param name="pattern">Which entries may be other than 0.</param>
    public static int[] Of(bool[][] pattern)
    {
        (int[] written, long writtenWork) = Eliminate(pattern, cheapestFirst: false);
        (int[] chosen, long chosenWork) = Eliminate(pattern, cheapestFirst: true);
        return chosenWork < writtenWork ? chosen : written;
    }

    /// <summary>Follows which entries fill in, and counts the multiplications.</summary>
    private static (int[] Order, long Work) Eliminate(bool[][] pattern, bool cheapestFirst)
    {
        int[] states = [.. Enumerable.Range(0, pattern.Length)];
        HashSet<int> Row(int i) => [.. states.Where(j => j != i && pattern[i][j])];
        HashSet<int> Column(int j) => [.. states.Where(i => i != j && pattern[i][j])];
        (HashSet<int>[] rows, HashSet<int>[] columns) = ([.. states.Select(Row)], [.. states.Select(Column)]);
        int Cost(int k) => rows[k].Count * columns[k].Count;

        (List<int> left, List<int> order, long work) = ([.. states], [], 0);
        while (left.Count > 0)
        {
            int pivot = cheapestFirst ? left.MinBy(Cost) : left[0];
            work += Cost(pivot);
            left.Remove(pivot);
            order.Add(pivot);
            foreach (int i in columns[pivot])
            {
                rows[i].UnionWith(rows[pivot]);
                rows[i].ExceptWith([i, pivot]);
            }

            foreach (int j in rows[pivot])
            {
                columns[j].UnionWith(columns[pivot]);
                columns[j].ExceptWith([j, pivot]);
            }
        }

        return ([.. order], work);
    }
}
