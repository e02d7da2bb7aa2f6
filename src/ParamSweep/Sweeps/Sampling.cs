namespace ParamSweep.Sweeps;

/// <summary>Which points a sweep visits. Values come from the row index, so no design is held in memory.</summary>
internal abstract class Sampling
{
    public abstract long RowCount { get; }

    /// <summary>Writes one input's value in each of the given rows.</summary>
    public abstract void Fill(int input, ReadOnlySpan<long> rows, Span<double> values);
}
