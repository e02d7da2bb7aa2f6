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

    /// <summary>Lets a refined point reach a slice that lies at the very edge of its cell, despite rounding.</summary>
    private const double ReachRounding = 1e-6;

    private readonly Selection selection;
    private readonly bool hidesBroken;

    /// <param name="y">Null for a strip along one axis.</param>
    public Map(Selection selection, Bins x, Bins? y, string color)
    {
        this.selection = selection;
        X = x;
        Y = y;
        Color = selection.Column(color);
        hidesBroken = selection.HidesBrokenRows(color);
        Values = new double[x.Count * (y?.Count ?? 1)];
        Troubles = new Trouble[Values.Length];
        IsBroken = new bool[Values.Length];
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

        bool hasReplicates = selection.Has("replicate") && Conditions.All(each => each.Column.Name != "replicate");
        Averaged = [.. further.Select(axis => axis.Column).Concat(hasReplicates ? ["replicate"] : [])];
        IsShare = Color.Type == ColumnType.Flag && Averaged.Count > 0;
        Gather();
    }

    public Bins X { get; }

    public Bins? Y { get; }

    public Column Color { get; }

    /// <summary>How many states the model has.</summary>
    public int States => selection.Sweep.System.States.Count;

    public IReadOnlyList<Condition> Conditions { get; }

    /// <summary>The axes that each cell sums up.</summary>
    public IReadOnlyList<string> Averaged { get; } = [];

    /// <summary>Whether a boolean has become the share of rows in which it is true.</summary>
    public bool IsShare { get; }

    public bool IsCategorical => Color.Categories.Count > 0 && !IsShare;

    /// <summary>Each cell's mean, commonest category or least misfit; NaN for null.</summary>
    public double[] Values { get; }

    /// <summary>A row in each cell, and for a misfit the best; -1 where there is none.</summary>
    public long[] Rows { get; }

    /// <summary>The worst trouble of any row in each cell.</summary>
    public Trouble[] Troubles { get; }

    /// <summary>Whether a cell has no value because all its rows diverged or failed.</summary>
    public bool[] IsBroken { get; }

    public string Caption => CaptionBeside(null);

    private bool IsLeast => Color.Name == Selection.Misfit;

    private string Summary => this switch
    {
        { IsShare: true } => "share",
        { IsCategorical: true } => "commonest",
        { IsLeast: true } => "least",
        _ => "mean",
    };

    private string[] Columns => [X.Column, (Y ?? X).Column, Color.Name];

    /// <summary>The cells that a side may have, for a map of this column.</summary>
    public static int Side(Column color, int wanted) =>
        Math.Min(wanted, (int)Math.Sqrt(MostCounts / (color.Categories.Count + 2)));

    /// <summary>Which rows are drawn and how a cell sums them up, but for a condition said elsewhere.</summary>
    public string CaptionBeside(Condition? said) => string.Join(", ", Conditions
        .Where(condition => condition != said)
        .Select(condition => condition.ToString())
        .Concat(Averaged.Count == 0 ? [] : [$"{Summary} over {string.Join(", ", Averaged)}"]));

    private bool Hides(Trouble trouble) => hidesBroken && trouble >= Trouble.Diverged;

    /// <summary>Each cell counts its nulls, and then its categories or its numbers.</summary>
    private void Gather()
    {
        int kinds = IsCategorical ? Color.Categories.Count + 1 : 2;
        int[] counts = new int[Values.Length * kinds];
        (bool isCategorical, bool isLeast) = (IsCategorical, IsLeast);
        selection.ScanWithTrouble(Columns, (row, values, trouble) =>
        {
            (int i, int j, double value) = (X.CellOf(values[0]), Y?.CellOf(values[1]) ?? 0, values[2]);
            if (i < 0 || j < 0)
            {
                return;
            }

            int cell = j * X.Count + i;
            Rows[cell] = Rows[cell] < 0 ? row : Rows[cell];
            Troubles[cell] = trouble > Troubles[cell] ? trouble : Troubles[cell];
            if (Hides(trouble))
            {
                return;
            }

            if (double.IsNaN(value))
            {
                counts[cell * kinds]++;
                return;
            }

            int count = ++counts[cell * kinds + 1 + (isCategorical ? (int)value : 0)];
            if (!isLeast)
            {
                Values[cell] += value;
            }
            else if (count == 1 || value < Values[cell])
            {
                Values[cell] = value;
                Rows[cell] = row;
            }
        });
        for (int cell = 0; cell < Values.Length; cell++)
        {
            SumUp(cell, counts[(cell * kinds)..((cell + 1) * kinds)]);
        }
    }

    private void SumUp(int cell, int[] counts)
    {
        int most = counts.Max();
        int commonest = Array.LastIndexOf(counts, most);
        bool isMostlyNull = commonest == 0 && (IsCategorical || (Averaged.Count == 0 && !IsLeast));
        IsBroken[cell] = most == 0 && Rows[cell] >= 0;
        if (most == 0 || isMostlyNull || (IsLeast && counts[1] == 0))
        {
            Values[cell] = double.NaN;
        }
        else if (IsCategorical)
        {
            Values[cell] = commonest - 1;
        }
        else if (!IsLeast)
        {
            Values[cell] /= counts[1];
        }
    }

    /// <summary>
    /// Each refined point colours the cells within half its level's spacing, and finer points lie over coarser ones.
    /// A cell then has the value of the nearest corner of the smallest solved cell round it.
    /// </summary>
    private void Paint(Lattice lattice)
    {
        (Condition Slice, Bins Bins)[] slices =
        [
            .. from condition in Conditions
               from axis in selection.Sweep.Axes
               where condition.Low == condition.High && axis.Values.IsRange && axis.Column == condition.Column.Name
               select (condition, Bins.Of(axis, 1)),
        ];
        int[] levels = new int[Values.Length];
        Selection unsliced = selection.With(Conditions.Except(slices.Select(slice => slice.Slice)));
        string[] read = [.. Columns, "level", .. slices.Select(slice => slice.Bins.Column)];
        unsliced.ScanWithTrouble(read, (row, values, trouble) =>
        {
            int level = (int)values[3];
            double Reach(Bins side) => side.Spacing / 2 * (side.Listed is null ? 1 << (lattice.Levels - level) : 1);
            for (int k = 0; k < slices.Length; k++)
            {
                (Condition slice, Bins bins) = slices[k];
                double offset = (bins.Place(slice.Low) - bins.Place(values[4 + k])) / Reach(bins);
                if (offset is < -1 + ReachRounding or > 1 + ReachRounding)
                {
                    return;
                }
            }

            (int left, int right) = X.Around(values[0], Reach(X));
            (int bottom, int top) = Y?.Around(values[1], Reach(Y)) ?? (0, 1);
            for (int j = bottom; j < top; j++)
            {
                for (int cell = j * X.Count + left; cell < j * X.Count + right; cell++)
                {
                    if (level >= levels[cell])
                    {
                        levels[cell] = level;
                        Rows[cell] = row;
                        Troubles[cell] = trouble;
                        IsBroken[cell] = Hides(trouble);
                        Values[cell] = Hides(trouble) ? double.NaN : values[2];
                    }
                }
            }
        });
    }
}
