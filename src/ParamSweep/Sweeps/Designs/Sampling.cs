namespace ParamSweep.Sweeps.Designs;

/// <summary>An axis whose value in a row is <c>Values[row / Stride % Values.Length]</c>.</summary>
internal sealed record TabulatedAxis(double[] Values, long Stride);

/// <summary>Which points a sweep visits. Values come from the row index, so no design is held in memory.</summary>
internal abstract class Sampling
{
    public abstract long RowCount { get; }

    /// <summary>A row that stands for the whole.</summary>
    public virtual long MiddleRow => 0;

    /// <summary>Every input as a table, if the design allows: a device can then find a row's values itself.</summary>
    public virtual IReadOnlyList<TabulatedAxis>? Tabulated => null;

    public virtual IReadOnlyList<CarriedColumn> Carried => [];

    /// <summary>Each row's cells in the carried columns.</summary>
    public virtual string[][] Cells(ReadOnlySpan<long> rows) => [];

    /// <summary>Writes one input's value in each of the given rows.</summary>
    public abstract void Fill(int input, ReadOnlySpan<long> rows, Span<double> values);

    protected static long Product(long rows, long factor, SourceLine place)
    {
        if (factor > long.MaxValue / rows)
        {
            throw new InputException(
                "The sweep has more than 2^63 points.", "Sweep fewer axes, or fewer values of each.", place);
        }

        return rows * factor;
    }
}
