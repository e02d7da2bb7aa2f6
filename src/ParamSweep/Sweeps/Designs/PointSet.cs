namespace ParamSweep.Sweeps.Designs;

/// <summary>A column of a user's table that is carried into the result: as whole numbers, numbers or text.</summary>
internal sealed record CarriedColumn(string Name, bool IsNumeric, bool IsWhole);

/// <summary>Points that each have their own value on every scattered axis.</summary>
/// <remarks>The base class has no values. It stands for a table that a result names but does not hold.</remarks>
internal class PointSet(long count)
{
    public long Count => count;

    public virtual IReadOnlyList<CarriedColumn> Carried => [];

    /// <summary>Writes the values on one of the scattered axes, for points that ascend.</summary>
    public virtual void Fill(int dimension, ReadOnlySpan<long> points, Span<double> values) => values.Fill(double.NaN);

    /// <summary>Each point's cells in the carried columns.</summary>
    public virtual string[][] Cells(ReadOnlySpan<long> points) => [];
}
