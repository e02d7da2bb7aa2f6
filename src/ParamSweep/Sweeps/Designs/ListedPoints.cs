namespace ParamSweep.Sweeps.Designs;

/// <summary>Points that a command has chosen for itself, each with a value for every input.</summary>
internal sealed class ListedPoints(IReadOnlyList<double[]> points) : Sampling
{
    public override long RowCount => points.Count;

    public override void Fill(int input, ReadOnlySpan<long> rows, Span<double> values)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            values[i] = points[(int)rows[i]][input];
        }
    }
}
