namespace ParamSweep.Sweeps.Designs;

/// <summary>Every combination of the axes' values, the last axis varying fastest.</summary>
internal sealed class Grid : Sampling
{
    private readonly long[] strides;

    public Grid(IReadOnlyList<Axis> axes, SourceLine place)
    {
        Axes = axes;
        strides = new long[axes.Count];
        RowCount = 1;
        for (int i = axes.Count - 1; i >= 0; i--)
        {
            strides[i] = RowCount;
            RowCount = Product(RowCount, axes[i].Count, place);
        }
    }

    public override long RowCount { get; }

    public override long MiddleRow => Axes.Select((axis, i) => axis.Count / 2 * strides[i]).Sum();

    public IReadOnlyList<Axis> Axes { get; }

    /// <summary>How many rows lie between one value of each axis and the next.</summary>
    public IReadOnlyList<long> Strides => strides;

    public override IReadOnlyList<TabulatedAxis>? Tabulated => Axes.All(axis => axis.Table is not null)
        ? [.. Axes.Select((axis, i) => new TabulatedAxis(axis.Table!, strides[i]))]
        : null;

    /// <summary>Which of an axis's values a row has.</summary>
    public long Position(long row, int axis) => row / strides[axis] % Axes[axis].Count;

    public override void Fill(int input, ReadOnlySpan<long> rows, Span<double> values)
    {
        Axis axis = Axes[input];
        long stride = strides[input];
        long position = 0;
        long withinStride = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            // Rows mostly follow one another, and counting on from the last is far quicker than dividing.
            if (i == 0 || rows[i] != rows[i - 1] + 1)
            {
                position = Position(rows[i], input);
                withinStride = rows[i] % stride;
            }
            else if (++withinStride == stride)
            {
                position = position + 1 == axis.Count ? 0 : position + 1;
                withinStride = 0;
            }

            values[i] = axis[position];
        }
    }
}
