using System.Numerics;
using CsCheck;
using MathNet.Numerics.LinearAlgebra.Double;
using ParamSweep.Analysis.Equilibria;

namespace ParamSweep.Tests.Analysis;

public sealed class CharacteristicCubicTests
{
    [Fact]
    public void The_closed_form_agrees_with_a_decomposition() => Gen.Int[-1000, 1000].Array[9].Holds(2000, entries =>
    {
        double[] matrix = [.. entries.Select(entry => entry / 1000.0)];
        var roots = new Complex[3];
        if (CharacteristicCubic.TrySolve(matrix, roots))
        {
            foreach (Complex value in new DenseMatrix(3, 3, matrix).Evd().EigenValues)
            {
                Assert.InRange(roots.Min(root => (root - value).Magnitude), 0, 1e-9 * Math.Abs(value.Real));
            }
        }
    });

    [Fact]
    public void Only_distinct_roots_are_taken_in_closed_form()
    {
        Assert.True(CharacteristicCubic.TrySolve([-1, 1, 0, 0, 0.5, 1, 0, 0, 0.2], new Complex[3]));
        Assert.False(CharacteristicCubic.TrySolve([-1, 1, 0, 0, -1, 1, 0, 0, 0.2], new Complex[3]));
    }
}
