namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// Weighted sums of states that must keep their values, such as conserved totals. Each is solved for one state, its
/// pivot, and stands in for that state's own equation.
/// </summary>
internal sealed class Constraints(int n)
{
    /// <summary>What is left of a weight after a subtraction is rounding if it is under this share of it.</summary>
    private const double Cancelled = 1e-11;

    /// <summary>Each row holds the weights, and then the sum's value.</summary>
    private readonly List<double[]> rows = [];
    private int[] pivots = [];

    public int Count { get; private set; }

    public double Weight(int row, int state) => rows[row][state];

    /// <summary>The state that a row was last solved for; -1 if the other rows imply it.</summary>
    public int Pivot(int row) => pivots[row];

    /// <summary>The row that was solved for a state, or -1.</summary>
    public int RowOf(int state) => Count == 0 ? -1 : Array.IndexOf(pivots, state, 0, Count);

    public void Clear() => Count = 0;

    /// <summary>Adds a sum that must keep the value that it has at a point.</summary>
    public void Add(ReadOnlySpan<double> weights, ReadOnlySpan<double> through)
    {
        if (Count == rows.Count)
        {
            rows.Add(new double[n + 1]);
            Array.Resize(ref pivots, rows.Count);
        }

        double[] row = rows[Count];
        weights.CopyTo(row);
        row[n] = 0;
        for (int i = 0; i < n; i++)
        {
            row[n] += weights[i] * through[i];
        }

        pivots[Count++] = -1;
    }

    /// <summary>By how much a sum at x falls short of its value.</summary>
    public double Shortfall(int row, ReadOnlySpan<double> x)
    {
        double shortfall = rows[row][n];
        for (int i = 0; i < n; i++)
        {
            shortfall -= rows[row][i] == 0 ? 0 : rows[row][i] * x[i];
        }

        return shortfall;
    }

    /// <summary>
    /// Solves each row for the state that holds most of its sum, which loses fewest digits, and takes that state out of
    /// the other rows. A state of size 0 is chosen only if the row has no other.
    /// </summary>
    public void ChoosePivots(ReadOnlySpan<double> sizes)
    {
        for (int r = 0; r < Count; r++)
        {
            double[] row = rows[r];
            int pivot = -1;
            double most = -1;
            for (int i = 0; i < n; i++)
            {
                if (row[i] != 0 && Math.Abs(row[i]) * sizes[i] > most)
                {
                    pivot = i;
                    most = Math.Abs(row[i]) * sizes[i];
                }
            }

            pivots[r] = pivot;
            if (pivot >= 0)
            {
                Eliminate(r, pivot);
            }
        }
    }

    private void Eliminate(int r, int pivot)
    {
        double[] row = rows[r];
        double weight = row[pivot];
        for (int i = 0; i <= n; i++)
        {
            row[i] /= weight;
        }

        for (int other = 0; other < Count; other++)
        {
            double factor = rows[other][pivot];
            for (int i = 0; i <= n && other != r; i++)
            {
                double left = rows[other][i] - factor * row[i];
                rows[other][i] = Math.Abs(left) <= Cancelled * Math.Abs(rows[other][i]) ? 0 : left;
            }
        }
    }
}
