using System.Numerics;
using CsCheck;
using MathNet.Numerics.LinearAlgebra.Double;
using ParamSweep.Analysis.Equilibria;
using ParamSweep.Compiler;

namespace ParamSweep.Tests.Analysis;

public sealed class CharacteristicRootsTests
{
    [Fact]
    public void Three_roots_agree_with_a_decomposition_and_nearly_all_are_trusted()
    {
        int trusted = 0;
        Gen.Int[-1000, 1000].Array[9].Holds(2000, entries =>
        {
            double[] matrix = [.. entries.Select(entry => entry / 1000.0)];
            var roots = new Root[3];
            if (TryThree(matrix, roots))
            {
                trusted++;
                AssertAreEigenvalues(roots, new DenseMatrix(3, 3, matrix));
            }
        });
        Assert.InRange(trusted, 1980, 2000);
    }

    [Fact]
    public void Two_roots_agree_with_a_decomposition() => Gen.Double[-1, 1].Array[4].Holds(500, m =>
    {
        (Root first, Root second) = CharacteristicRoots.OfTwo(m[0], m[3], m[1] * m[2]);
        AssertAreEigenvalues([first, second], new DenseMatrix(2, 2, m));
    });

    [Fact]
    public void Only_distinct_roots_are_trusted()
    {
        Assert.True(TryThree([-1, 1, 0, 0, 0.5, 1, 0, 0, 0.2], new Root[3]));
        Assert.False(TryThree([-1, 1, 0, 0, -1, 1, 0, 0, 0.2], new Root[3]));
        Assert.False(TryThree([-1, 1, 0, 0, -1, 1, 0, 0, -1], new Root[3]));
    }

    private static bool TryThree(double[] matrix, Root[] roots) =>
        CharacteristicRoots.TryThree([.. matrix.Select(entry => (Real)entry)], roots).Known;

    private static void AssertAreEigenvalues(Root[] roots, DenseMatrix matrix)
    {
        foreach (Complex value in matrix.Evd().EigenValues)
        {
            var upper = new Complex(value.Real, Math.Abs(value.Imaginary));
            double miss = roots.Min(root => (new Complex(root.Real.Known, root.Imaginary.Known) - upper).Magnitude);
            Assert.InRange(miss, 0, 1e-9 * Math.Abs(value.Real) + 1e-15);
        }
    }
}
