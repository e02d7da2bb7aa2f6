using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers;

/// <summary>
/// The LU factors of shift I - J. Rows are not swapped, so that all lanes do the same work: a poor pivot shows as a
/// large error, and a shorter step makes the diagonal dominant. Entries known to be 0 cost nothing.
/// </summary>
internal sealed class ShiftedMatrix
{
    private readonly Real[][] a;

    /// <summary>The state that each row and column of the factors stands for.</summary>
    private readonly int[] order;

    public ShiftedMatrix(Real shift, Real[][] jacobian)
    {
        static bool[] Pattern(Real[] row) => [.. row.Select(entry => !entry.IsZero)];
        int[] states = order = EliminationOrder.Of([.. jacobian.Select(Pattern)]);
        Real[] Row(int i) => [.. states.Select(j => (i == j ? shift : 0) - jacobian[i][j])];
        a = [.. states.Select(Row)];
        for (int k = 0; k < a.Length; k++)
        {
            a[k][k] = 1 / a[k][k];
            for (int i = k + 1; i < a.Length; i++)
            {
                a[i][k] *= a[k][k];
                for (int j = k + 1; j < a.Length && !a[i][k].IsZero; j++)
                {
                    a[i][j] -= a[i][k] * a[k][j];
                }
            }
        }
    }

    public Reals Solve(Reals right)
    {
        Real[] y = [.. order.Select(state => right[state])];
        for (int i = 0; i < y.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                y[i] -= a[i][j] * y[j];
            }
        }

        for (int i = y.Length - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < y.Length; j++)
            {
                y[i] -= a[i][j] * y[j];
            }

            y[i] *= a[i][i];
        }

        var solution = new Real[y.Length];
        for (int i = 0; i < y.Length; i++)
        {
            solution[order[i]] = y[i];
        }

        return new Reals(solution);
    }
}
