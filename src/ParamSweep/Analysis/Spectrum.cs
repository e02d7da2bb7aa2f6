using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using ParamSweep.Analysis.Equilibria;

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
    /// <summary>A real part under this share of the largest modulus is rounding.</summary>
    private const double ZeroReal = 1e-11;

    /// <summary>
    /// Rounding splits a double eigenvalue by its own square root, so imaginary parts need more room.
    /// </summary>
    private const double ZeroImaginary = 1e-7;

    /// <summary>Whether some eigenvalue is 0, as on a line of fixed points.</summary>
    public bool IsSingular { get; private init; }

    public Stability Stability => Real switch
    {
        < 0 => Stability.Stable,
        > 0 => Stability.Unstable,
        _ => Stability.Neutral,
    };

    /// <summary>Of an n by n matrix; null if it has an undefined entry.</summary>
    public static Spectrum? Of(ReadOnlySpan<double> matrix, int n)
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
            return OfLarger(matrix, n, size);
        }

        if (n < 2 || size == 0)
        {
            return Classify([size == 0 ? 0 : matrix[0]]);
        }

        // In closed form, since a general decomposition would take a quarter as long as integrating the row.
        double mean = (matrix[0] + matrix[3]) / 2;
        double square = (matrix[0] - mean) * (matrix[0] - mean) + matrix[1] * matrix[2];
        double root = Math.Sqrt(Math.Abs(square));
        double larger = mean + Math.CopySign(root, mean);
        return square <= 0
            ? Classify([new Complex(mean, root)])
            : Classify([larger, (matrix[0] * matrix[3] - matrix[1] * matrix[2]) / larger]);
    }

    private static Spectrum? OfLarger(ReadOnlySpan<double> matrix, int n, double size)
    {
        Span<double> scaled = n == 3 ? stackalloc double[9] : new double[n * n];
        for (int i = 0; i < scaled.Length; i++)
        {
            scaled[i] = matrix[i] / size;
        }

        Span<Complex> roots = stackalloc Complex[3];
        Spectrum? found = n == 3 && CharacteristicCubic.TrySolve(scaled, roots)
            ? Classify(roots)
            : Decompose(scaled.ToArray(), n);
        return found is { } unit ? unit with { Real = unit.Real * size, Imaginary = unit.Imaginary * size } : null;
    }

    private static Spectrum? Decompose(double[] matrix, int n)
    {
        try
        {
            return Classify(new DenseMatrix(n, n, matrix).Evd(Symmetricity.Asymmetric).EigenValues.AsArray());
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    private static Spectrum Classify(ReadOnlySpan<Complex> values)
    {
        double radius = 0;
        foreach (Complex value in values)
        {
            radius = Math.Max(radius, Math.Abs(value.Real) + Math.Abs(value.Imaginary));
        }

        (double Real, double Imaginary) leading = (double.NegativeInfinity, 0);
        bool grows = false;
        bool decays = false;
        bool rests = false;
        bool turns = false;
        bool singular = false;
        foreach (Complex value in values)
        {
            double real = Math.Abs(value.Real) <= ZeroReal * radius ? 0 : value.Real;
            double imaginary = Math.Abs(value.Imaginary) <= ZeroImaginary * Math.Abs(value.Real)
                ? 0
                : Math.Abs(value.Imaginary);
            if (real > leading.Real || (real == leading.Real && imaginary > leading.Imaginary))
            {
                leading = (real, imaginary);
            }

            singular |= real == 0 && imaginary <= ZeroImaginary * radius;
            grows |= real > 0;
            decays |= real < 0;
            rests |= real == 0;
            turns |= imaginary > 0;
        }

        EquilibriumType type = TypeOf(grows, decays, rests, turns);
        return new Spectrum(leading.Real, leading.Imaginary, type) { IsSingular = singular };
    }

    /// <summary>The type of a point, from whether any of its eigenvalues does each of these things.</summary>
    private static EquilibriumType TypeOf(bool grows, bool decays, bool rests, bool turns)
    {
        if (rests)
        {
            return turns && !grows && !decays ? EquilibriumType.Center : EquilibriumType.NonHyperbolic;
        }

        if (grows && decays)
        {
            return turns ? EquilibriumType.SaddleFocus : EquilibriumType.Saddle;
        }

        return turns ? EquilibriumType.Focus : EquilibriumType.Node;
    }
}
