namespace ParamSweep.Sweeps.Designs;

/// <summary>
/// Each scattered point with every point of a grid of the other axes, and each of those so many times. After the axes,
/// the inputs hold the key to each row's random draws.
/// </summary>
internal sealed class Crossed : Sampling
{
    /// <summary>
    /// The key's 64 bits come in this many inputs, since single precision could not hold more in each.
    /// </summary>
    public const int KeyParts = 4;

    private readonly IReadOnlyList<Axis> axes;
    private readonly PointSet points;
    private readonly Grid grid;
    private readonly int replicates;
    private readonly ulong seed;

    public Crossed(IReadOnlyList<Axis> axes, PointSet points, int replicates, ulong seed, SourceLine place)
    {
        this.axes = axes;
        this.points = points;
        this.replicates = replicates;
        this.seed = seed;
        grid = new Grid([.. axes.Where(axis => !axis.IsScattered)], place);
        RowCount = Product(Product(points.Count, grid.RowCount, place), replicates, place);
    }

    public override long RowCount { get; }

    public override long MiddleRow => grid.MiddleRow * replicates;

    public override IReadOnlyList<CarriedColumn> Carried => points.Carried;

    /// <summary>One of the parts of the key to a row's random draws.</summary>
    public static double KeyPart(ulong seed, long point, long replicate, int part) =>
        (ushort)(Hash.Of(Hash.Of(Hash.Of(seed, -2), point), replicate) >> (16 * part));

    public override string[][] Cells(ReadOnlySpan<long> rows) =>
        points.Cells(Divided(rows, grid.RowCount * replicates));

    public override void Fill(int input, ReadOnlySpan<long> rows, Span<double> values)
    {
        int scatteredBefore = axes.Take(input).Count(axis => axis.IsScattered);
        if (input >= axes.Count)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                values[i] = KeyPart(seed, rows[i] / replicates, rows[i] % replicates, input - axes.Count);
            }
        }
        else if (axes[input].IsScattered)
        {
            points.Fill(scatteredBefore, Divided(rows, grid.RowCount * replicates), values);
        }
        else
        {
            grid.Fill(input - scatteredBefore, Divided(rows, replicates), values);
        }
    }

    private static long[] Divided(ReadOnlySpan<long> rows, long divisor) =>
        Array.ConvertAll(rows.ToArray(), row => row / divisor);
}
