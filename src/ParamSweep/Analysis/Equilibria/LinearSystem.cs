namespace ParamSweep.Analysis.Equilibria;

/// <summary>Solves small dense systems in place. It runs several times for each row, so it allocates nothing.</summary>
internal static class LinearSystem
{
    /// <summary>With each equation scaled to size 1, a pivot or a residual under this is rounding.</summary>
    public const double Negligible = 1e-12;

    /// <summary>
    /// Solves n equations, each a row of n coefficients and its right side, by elimination with full pivoting. Unknowns
    /// that the equations leave free are 0: conserved totals and lines of fixed points make Jacobians singular.
    /// </summary>
    /// <returns>False if the equations contradict each other or are undefined.</returns>
    public static bool Solve(Span<double> rows, int n, Span<double> solution)
    {
        int width = n + 1;
        Span<int> pivots = stackalloc int[n];
        pivots.Fill(-1);
        solution.Clear();
        for (int i = 0; i < n; i++)
        {
            Span<double> row = rows.Slice(i * width, width);
            double size = 0;
            foreach (double entry in row[..n])
            {
                size = Math.Max(size, Math.Abs(entry));
            }

            if (!double.IsFinite(size + row[n]) || (size == 0 && row[n] != 0))
            {
                return false;
            }

            Scale(row, size == 0 ? 0 : 1 / size);
        }

        for (int step = 0; step < n; step++)
        {
            int at = -1;
            int column = -1;
            double best = Negligible;
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j < n && pivots[i] < 0; j++)
                {
                    if (Math.Abs(rows[i * width + j]) > best)
                    {
                        at = i;
                        column = j;
                        best = Math.Abs(rows[i * width + j]);
                    }
                }
            }

            if (at < 0)
            {
                break;
            }

            pivots[at] = column;
            Span<double> pivot = rows.Slice(at * width, width);
            Scale(pivot, 1 / pivot[column]);
            pivot[column] = 1;
            for (int i = 0; i < n; i++)
            {
                double factor = rows[i * width + column];
                for (int j = 0; j < width && i != at; j++)
                {
                    rows[i * width + j] -= factor * pivot[j];
                }
            }
        }

        for (int i = 0; i < n; i++)
        {
            if (pivots[i] >= 0)
            {
                solution[pivots[i]] = rows[i * width + n];
            }
            else if (!(Math.Abs(rows[i * width + n]) <= Negligible))
            {
                return false;
            }
        }

        return true;
    }

    private static void Scale(Span<double> row, double factor)
    {
        foreach (ref double entry in row)
        {
            entry *= factor;
        }
    }
}
