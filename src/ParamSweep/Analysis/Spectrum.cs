using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using ParamSweep.Analysis.Equilibria;
using ParamSweep.Compiler;

namespace ParamSweep.Analysis;

internal enum Stability
{
    Stable,
    Neutral,
    Unstable,
}

internal enum EquilibriumType
{
    Node,
    Focus,
    Center,
    Saddle,
    SaddleFocus,
    NonHyperbolic,
}

/// <summary>A Jacobian's eigenvalue with the largest real part, and the type that all its eigenvalues give.</summary>
internal readonly record struct Spectrum(double Real, double Imaginary, EquilibriumType Type)
{
    /// <summary>Whether some eigenvalue is 0, as on a line of fixed points.</summary>
    public bool IsSingular { get; private init; }

    public Stability Stability => (Stability)Summary(this).Stability.Known;

    /// <summary>The same, as the rules and the result's columns take it.</summary>
    public static Eigenvalues Summary(Spectrum? spectrum) => spectrum is { } known
        ? new Eigenvalues(known.Real, known.Imaginary, (int)known.Type, known.IsSingular)
        : Eigenvalues.None;

    /// <summary>Of an n by n matrix; null if it has an undefined entry.</summary>
    /// <param name="hasZero">Whether it is known to be singular, however rounding has left it.</param>
    public static Spectrum? Of(ReadOnlySpan<double> matrix, int n, bool hasZero)
    {
        double size = 0;
        foreach (double entry in matrix)
        {
            size = Math.Max(size, Math.Abs(entry));
        }

        if (!double.IsFinite(size))
        {
            return null;
        }

        if (n > 2 && size > 0)
        {
            return OfLarger(matrix, n, size, hasZero);
        }

        if (n < 2 || size == 0)
        {
            return From(Eigenvalues.Of([new Root(size == 0 ? 0 : matrix[0], 0)], hasZero));
        }

        (Root first, Root second) = CharacteristicRoots.OfTwo(matrix[0], matrix[3], matrix[1] * matrix[2]);
        return From(Eigenvalues.Of([first, second], hasZero));
    }

    private static Spectrum? OfLarger(ReadOnlySpan<double> matrix, int n, double size, bool hasZero)
    {
        if (n == 3 && !hasZero && OfThree(matrix, size) is { } spectrum)
        {
            return spectrum;
        }

        try
        {
            var scaled = new DenseMatrix(n, n, Array.ConvertAll(matrix.ToArray(), entry => entry / size));
            Complex[] values = scaled.Evd(Symmetricity.Asymmetric).EigenValues.AsArray();
            Root[] roots = Array.ConvertAll(values, value => new Root(value.Real, Math.Abs(value.Imaginary)));
            return From(Eigenvalues.Of(roots, hasZero).Times(size));
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    /// <summary>Null if the roots of the characteristic polynomial cannot be trusted.</summary>
    private static Spectrum? OfThree(ReadOnlySpan<double> matrix, double size)
    {
        InlineArray9<Real> scaled = default;
        for (int i = 0; i < matrix.Length; i++)
        {
            scaled[i] = matrix[i] / size;
        }

        InlineArray3<Root> roots = default;
        return CharacteristicRoots.TryThree(scaled, roots).Known ? From(Eigenvalues.Of(roots).Times(size)) : null;
    }

    private static Spectrum From(Eigenvalues values) =>
        new(values.Real.Known, values.Imaginary.Known, (EquilibriumType)values.Type.Known)
        {
            IsSingular = values.IsSingular.Known,
        };
}
