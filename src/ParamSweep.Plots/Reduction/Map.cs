using ParamSweep.Results;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Plots.Reduction;

/// <summary>
/// One column over two others, cell by cell from the lower left. Its size does not depend on the rows.
/// </summary>
internal sealed class Map
{
    /// <summary>The counts of categories that all cells may hold together.</summary>
    private const int MostCounts = 16 << 20;

    private readonly Selection selection;

    /// <param name="y">Null for a strip along one axis.</param>
    public Map(Selection selection, Bins x, Bins? y, string color)
    {
        (this.selection, X, Y, Color) = (selection, x, y, selection.Column(color));
        Values = new double[x.Count * (y?.Count ?? 1)];
        Rows = new long[Values.Length];
        Array.Fill(Rows, -1);
        Conditions = selection.Conditions;
        SweptAxis[] further =
            [.. selection.FreeAxes.Where(axis => axis.Column != x.Column && axis.Column != y?.Column)];
        if (selection.Sweep.Lattice is { } lattice && x.Spacing > 0 && y is not { Spacing: 0 })
        {
            // Refined points crowd along boundaries, so their mean would mislead. Further axes are sliced instead.
            Conditions = [.. Conditions, .. further.Select(axis =>
                new Condition(selection.Reader.Column(axis.Column), axis.Values.Middle, axis.Values.Middle))];
            Paint(lattice);
            return;
        }

        Averaged = [.. further.Select(axis => axis.Column),
            .. selection.Reader.Columns.Select(column => column.Name).Intersect(["replicate"])
                .Except(Conditions.Select(c => c.Column.Name))];
        IsShare = Color.Type == ColumnType.Flag && Averaged.Count > 0;
        Gather();
    }

    public Bins X { get; }

    public Bins? Y { get; }

    public Column Color { get; }

    public IReadOnlyList<Condition> Conditions { get; }

    /// <summary>The axes that each cell sums up.</summary>
    public IReadOnlyList<string> Averaged { get; } = [];

    /// <summary>Whether a boolean has become the share of rows in which it is true.</summary>
    public bool IsShare { get; }

    public bool IsCategorical => Color.Categories.Count > 0 && !IsShare;

    /// <summary>Each cell's mean or commonest category; NaN for null.</summary>
    public double[] Values { get; }

    /// <summary>A row in each cell; -1 where there is none.</summary>
    public long[] Rows { get; }

    public string Caption => string.Join(", ", Conditions.Select(condition => condition.ToString())
        .Concat(Averaged.Count == 0
            ? []
            : [$"{(IsShare ? "share" : IsCategorical ? "commonest" : "mean")} over {string.Join(", ", Averaged)}"]));

    private string[] Columns => [X.Column, (Y ?? X).Column, Color.Name];

    /// <summary>The cells that a side may have, for a map of this column.</summary>
    public static int Side(Column color, int wanted) =>
        Math.Min(wanted, (int)Math.Sqrt(MostCounts / (color.Categories.Count + 2)));

    /// <summary>Each cell counts its nulls, and then its categories or its numbers.</summary>
    private void Gather()
    {
        int kinds = IsCategorical ? Color.Categories.Count + 1 : 2;
        int[] counts = new int[Values.Length * kinds];
        selection.Scan(Columns, (row, values) =>
        {
            (int i, int j, double value) = (X.CellOf(values[0]), Y?.CellOf(values[1]) ?? 0, values[2]);
            if (i >= 0 && j >= 0)
            {
                int cell = j * X.Count + i;
                counts[cell * kinds + (double.IsNaN(value) ? 0 : IsCategorical ? 1 + (int)value : 1)]++;
                Values[cell] += double.IsNaN(value) ? 0 : value;
                Rows[cell] = Rows[cell] < 0 ? row : Rows[cell];
            }
        });
        for (int cell = 0; cell < Values.Length; cell++)
        {
            int[] own = counts[(cell * kinds)..((cell + 1) * kinds)];
            int commonest = Array.LastIndexOf(own, own.Max());
            Values[cell] = Rows[cell] < 0 || (commonest == 0 && (IsCategorical || Averaged.Count == 0)) ? double.NaN
                : IsCategorical ? commonest - 1
                : Values[cell] / own[1];
        }
    }

    /// <summary>
    /// Each refined point colours the cells within half its level's spacing, and finer points lie over coarser ones.
    /// A cell then has the value of the nearest corner of the smallest solved cell round it.
    /// </summary>
    private void Paint(Lattice lattice)
    {
        (Condition Slice, Bins Bins)[] slices = [.. Conditions.Where(condition => condition.Low == condition.High)
            .Join(selection.Sweep.Axes.Where(axis => axis.Values.IsRange), c => c.Column.Name, a => a.Column, (c, a) =>
                (c, Bins.Of(a, 1)))];
        int[] levels = new int[Values.Length];
        selection.With(Conditions.Except(slices.Select(slice => slice.Slice))).Scan(
            [.. Columns, "level", .. slices.Select(slice => slice.Bins.Column)], (row, values) =>
            {
                int level = (int)values[3];
                double Reach(Bins side) => side.Spacing / 2 * (side.Listed is null ? 1 << (lattice.Levels - level) : 1);
                for (int k = 0; k < slices.Length; k++)
                {
                    (Condition slice, Bins bins) = slices[k];
                    if ((bins.Place(slice.Low) - bins.Place(values[4 + k])) / Reach(bins) is < -1 + 1e-6 or > 1 + 1e-6)
                    {
                        return;
                    }
                }

                ((int left, int right), (int bottom, int top)) =
                    (X.Around(values[0], Reach(X)), Y?.Around(values[1], Reach(Y)) ?? (0, 1));
                for (int j = bottom; j < top; j++)
                {
                    for (int cell = j * X.Count + left; cell < j * X.Count + right; cell++)
                    {
                        if (level >= levels[cell])
                        {
                            (levels[cell], Values[cell], Rows[cell]) = (level, values[2], row);
                        }
                    }
                }
            });
    }
}
