using ParamSweep.Analysis.Equilibria;
using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Traced;

/// <summary>
/// A traced square matrix of up to three rows, solved by Cramer's rule, which needs no pivots and so no branches. Each
/// row is first scaled to size 1.
/// </summary>
internal sealed class SmallMatrix
{
    /// <summary>With no cofactor above this, the matrix is short of more than one rank.</summary>
    private const double LeastCofactor = 1e-8;

    private readonly Reals sizes;
    private readonly Reals scales;
    private readonly Reals[] scaled;
    private readonly Reals[] cofactors;

    public SmallMatrix(IReadOnlyList<Reals> rows)
    {
        int n = rows.Count;
        sizes = Reals.Of(n, i => rows[i].MaxNorm());
        scales = Reals.Of(n, i => 1 / If(sizes[i] > 0, sizes[i], 1));
        scaled = [.. rows.Select((row, i) => scales[i] * row)];
        cofactors = [.. Enumerable.Range(0, n).Select(i => Reals.Of(n, j => Cofactor(i, j)))];
        Determinant = Reals.Dot(scaled[0], cofactors[0]);
    }

    /// <summary>That of the scaled rows.</summary>
    public Real Determinant { get; }

    public Flag IsFinite => sizes.MaxNorm().IsFinite;

    /// <summary>
    /// Solves for a right side. If the equations are neither solved nor contradictory, they leave an unknown free, and
    /// only <see cref="LinearSystem"/> can go on.
    /// </summary>
    public (Reals Solution, Flag IsSolved, Flag IsContradictory) Solve(Reals right)
    {
        int n = right.Count;
        Reals scaledRight = Reals.Of(n, i => scales[i] * right[i]);
        Reals numerators = Reals.Of(n, j => Reals.Dot(Reals.Of(n, i => cofactors[i][j]), scaledRight));

        // Elimination would end on a pivot of the determinant over the largest cofactor.
        Real largestCofactor = new Reals(cofactors.SelectMany(row => row)).MaxNorm();
        Real negligible = LinearSystem.Negligible * largestCofactor;
        Flag isDefined = IsFinite & right.MaxNorm().IsFinite;
        Flag lacksOneRankAtMost = largestCofactor > LeastCofactor;
        Flag isRegular = lacksOneRankAtMost & (Abs(Determinant) > negligible);

        Flag hasEmptyEquation = Flag.Any(sizes.Zip(right, (size, side) => size.Is(0) & !side.Is(0)));
        Flag leavesResidual = lacksOneRankAtMost & !isRegular & (numerators.MaxNorm() > negligible);
        return (1 / Determinant * numerators, isDefined & isRegular, !isDefined | hasEmptyEquation | leavesResidual);
    }

    private Real Cofactor(int i, int j)
    {
        Real At(int down, int across) => scaled[(i + down) % scaled.Length][(j + across) % scaled.Length];
        return scaled.Length switch
        {
            1 => 1,
            2 => i == j ? At(1, 1) : -At(1, 1),
            _ => At(1, 1) * At(2, 2) - At(1, 2) * At(2, 1),
        };
    }
}
