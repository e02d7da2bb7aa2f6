using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers.Taylor;

/// <summary>Room for a step's polynomials in a row's memory.</summary>
internal sealed class StoredPolynomial(int order, int count)
{
    /// <summary>By order, from 1 up, and then by state.</summary>
    public IReadOnlyList<Variables> Coefficients { get; } =
        [.. Enumerable.Range(0, order).Select(_ => Variables.Zeros(count))];

    public Variable UnitsPerTime { get; } = new(0);

    public void Store(TaylorPolynomial polynomial)
    {
        UnitsPerTime.Value = polynomial.UnitsPerTime;
        for (int k = 0; k < order; k++)
        {
            Coefficients[k].Value = polynomial.Coefficients[k];
        }
    }

    public TaylorPolynomial Load() => new([.. Coefficients.Select(vector => vector.Value)], UnitsPerTime);
}
