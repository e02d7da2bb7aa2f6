using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>One eigenvalue. It stands for its conjugate too, so its imaginary part is never negative.</summary>
internal readonly record struct Root(Real Real, Real Imaginary)
{
    public Real Size => Abs(Real) + Imaginary;

    public static Root If(Flag condition, Root then, Root otherwise) => new(
        Real.If(condition, then.Real, otherwise.Real), Real.If(condition, then.Imaginary, otherwise.Imaginary));
}

/// <summary>
/// What a <see cref="Spectrum"/> holds, in numbers that may be traced. They are NaN if there is none.
/// </summary>
/// <param name="Type">The number of an <see cref="EquilibriumType"/>.</param>
internal readonly record struct Eigenvalues(Real Real, Real Imaginary, Real Type, Flag IsSingular)
{
    /// <summary>A real part under this share of the largest modulus is rounding.</summary>
    private const double ZeroReal = 1e-11;

    /// <summary>
    /// Rounding splits a double eigenvalue by its own square root, so imaginary parts need more room.
    /// </summary>
    private const double ZeroImaginary = 1e-7;

    public static Eigenvalues None => new(double.NaN, double.NaN, double.NaN, false);

    public Flag Exist => !Real.IsNaN;

    /// <summary>The number of a <see cref="Analysis.Stability"/>.</summary>
    public Real Stability
    {
        get
        {
            Real ifNotStable = If(Real > 0, (int)Analysis.Stability.Unstable, (int)Analysis.Stability.Neutral);
            return If(Exist, If(Real < 0, (int)Analysis.Stability.Stable, ifNotStable), double.NaN);
        }
    }

    /// <summary>Finds the leading root, and the type that all give. A root that is listed twice does no harm.</summary>
    /// <param name="hasZero">Whether the least root is known to be 0, however rounding has left it.</param>
    public static Eigenvalues Of(ReadOnlySpan<Root> roots, bool hasZero = false)
    {
        Real radius = 0;
        Real least = double.PositiveInfinity;
        foreach (Root root in roots)
        {
            radius = Max(radius, root.Size);
            least = Min(least, root.Size);
        }

        var leading = new Root(double.NegativeInfinity, 0);
        Flag grows = false;
        Flag decays = false;
        Flag rests = false;
        Flag turns = false;
        Flag singular = false;
        foreach (Root found in roots)
        {
            Root root = hasZero ? Root.If(found.Size <= least, new Root(0, 0), found) : found;
            Real real = If(Abs(root.Real) <= ZeroReal * radius, 0, root.Real);
            Real imaginary = If(root.Imaginary <= ZeroImaginary * Abs(root.Real), 0, root.Imaginary);
            Flag leads = (real > leading.Real) | (real.Is(leading.Real) & (imaginary > leading.Imaginary));
            leading = Root.If(leads, new Root(real, imaginary), leading);

            singular |= real.Is(0) & (imaginary <= ZeroImaginary * radius);
            grows |= real > 0;
            decays |= real < 0;
            rests |= real.Is(0);
            turns |= imaginary > 0;
        }

        return new Eigenvalues(leading.Real, leading.Imaginary, TypeOf(grows, decays, rests, turns), singular);
    }

    public Flag Is(EquilibriumType type) => Type.Is((int)type);

    /// <summary>Those of the same matrix times a positive factor.</summary>
    public Eigenvalues Times(Real factor) => this with { Real = Real * factor, Imaginary = Imaginary * factor };

    /// <summary>These where a condition holds, and none elsewhere.</summary>
    public Eigenvalues Where(Flag condition) => new(
        If(condition, Real, double.NaN),
        If(condition, Imaginary, double.NaN),
        If(condition, Type, double.NaN),
        condition & IsSingular);

    /// <summary>The type of a point, from whether any of its eigenvalues does each of these things.</summary>
    private static Real TypeOf(Flag grows, Flag decays, Flag rests, Flag turns)
    {
        Real ifRests = If(turns & !grows & !decays, (int)EquilibriumType.Center, (int)EquilibriumType.NonHyperbolic);
        Real ifMixed = If(turns, (int)EquilibriumType.SaddleFocus, (int)EquilibriumType.Saddle);
        Real ifAlike = If(turns, (int)EquilibriumType.Focus, (int)EquilibriumType.Node);
        return If(rests, ifRests, If(grows & decays, ifMixed, ifAlike));
    }
}
