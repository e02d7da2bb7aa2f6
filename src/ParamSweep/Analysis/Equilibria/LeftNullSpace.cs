namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// Finds the weighted sums of a matrix's rows that are 0: its left null space. There is one row for each state. It
/// runs for each row of a sweep, so it allocates nothing.
/// </summary>
internal sealed class LeftNullSpace(int n, int columns)
{
    /// <summary>With each row scaled to size 1, an entry or a weight under this is rounding.</summary>
    private const double Negligible = 1e-12;

    /// <summary>Each row holds its entries, and then the weights of the given rows that it is now the sum of.</summary>
    private readonly double[][] rows = [.. Enumerable.Range(0, n).Select(_ => new double[columns + n])];
    private readonly double[] sizes = new double[n];
    private readonly bool[] done = new bool[n];

    /// <summary>A row's entries, to be filled in.</summary>
    public Span<double> Row(int state) => rows[state].AsSpan(0, columns);

    /// <summary>Replaces the constraints with these sums, each through a point. An undefined matrix has none.</summary>
    /// <param name="skipped">The rows that take no part.</param>
    public void Find(ReadOnlySpan<bool> skipped, ReadOnlySpan<double> through, Constraints found)
    {
        found.Clear();
        skipped.CopyTo(done);
        for (int i = 0; i < n; i++)
        {
            if (!done[i] && !Normalise(i))
            {
                return;
            }
        }

        while (LargestEntry() is ( >= 0 and var row, var column))
        {
            Eliminate(row, column);
        }

        for (int i = 0; i < n; i++)
        {
            if (!done[i])
            {
                Span<double> weights = rows[i].AsSpan(columns);
                for (int j = 0; j < n; j++)
                {
                    weights[j] = Math.Abs(weights[j]) < Negligible ? 0 : weights[j] / sizes[j];
                }

                found.Add(weights, through);
            }
        }
    }

    private bool Normalise(int i)
    {
        double size = 0;
        foreach (double entry in Row(i))
        {
            size = Math.Max(size, Math.Abs(entry));
        }

        sizes[i] = size == 0 ? 1 : size;
        foreach (ref double entry in Row(i))
        {
            entry /= sizes[i];
        }

        rows[i].AsSpan(columns).Clear();
        rows[i][columns + i] = 1;
        return double.IsFinite(size);
    }

    private (int Row, int Column) LargestEntry()
    {
        int row = -1;
        int column = -1;
        double best = Negligible;
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < columns && !done[i]; j++)
            {
                if (Math.Abs(rows[i][j]) > best)
                {
                    row = i;
                    column = j;
                    best = Math.Abs(rows[i][j]);
                }
            }
        }

        return (row, column);
    }

    private void Eliminate(int row, int column)
    {
        done[row] = true;
        double[] pivot = rows[row];
        for (int i = 0; i < n; i++)
        {
            if (!done[i])
            {
                double factor = rows[i][column] / pivot[column];
                for (int j = 0; j < pivot.Length; j++)
                {
                    rows[i][j] -= factor * pivot[j];
                }
            }
        }
    }
}
