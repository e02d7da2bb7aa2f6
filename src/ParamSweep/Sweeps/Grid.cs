namespace ParamSweep.Sweeps;

/// <summary>Every combination of the axes' values, the last axis varying fastest.</summary>
internal sealed class Grid : Sampling
{
    private readonly IReadOnlyList<Axis> axes;
    private readonly long[] strides;

    public Grid(IReadOnlyList<Axis> axes, SourceLine place)
    {
        (this.axes, strides, RowCount) = (axes, new long[axes.Count], 1);
        for (int i = axes.Count - 1; i >= 0; i--)
        {
            strides[i] = RowCount;
            RowCount = axes[i].Count <= long.MaxValue / RowCount
                ? RowCount * axes[i].Count
                : throw new InputException(
                    "The grid has more than 2^63 points.", "Sweep fewer axes, or fewer values of each.", place);
        }
    }

    public override long RowCount { get; }

    public override IReadOnlyList<TabulatedAxis>? Tabulated => axes.All(axis => axis.Table is not null)
        ? [.. axes.Select((axis, i) => new TabulatedAxis(axis.Table!, strides[i]))]
        : null;

    public override void Fill(int input, ReadOnlySpan<long> rows, Span<double> values)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            values[i] = axes[input][rows[i] / strides[input] % axes[input].Count];
        }
    }
}
