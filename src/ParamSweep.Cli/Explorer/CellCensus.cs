using ParamSweep.Plots.Reduction;
using ParamSweep.Results;

namespace ParamSweep.Cli.Explorer;

/// <summary>How many rows each cell of a map stands for, and how many of them cannot be taken at their word.</summary>
internal sealed class CellCensus
{
    private static readonly string[] MarkedRegimes = ["unsettled", "diverged", "failed"];

    private readonly Column? regime;

    public CellCensus(Selection selection, Map map)
    {
        regime = RegimeColumn(selection.Reader);
        Counts = new int[map.Rows.Length];

        // A copy without regimes is still counted, by a column that it surely has.
        string counted = regime?.Name ?? map.X.Column;
        if (selection.Sweep.Lattice is null)
        {
            selection.Scan([map.X.Column, (map.Y ?? map.X).Column, counted], (_, values) =>
                Add(CellOf(map, values[0], values[1]), values[2]));
        }
        else
        {
            // A refined map's cell shows one point, which may lie in another cell.
            var painted = new Map(selection, map.X, map.Y, counted);
            foreach (int cell in Enumerable.Range(0, Counts.Length).Where(cell => painted.Rows[cell] >= 0))
            {
                Add(cell, painted.Values[cell]);
            }
        }
    }

    public int[] Counts { get; }

    /// <summary>For each marked regime that occurs, its rows in each cell.</summary>
    public SortedDictionary<string, int[]> Marked { get; } = [];

    /// <summary>Null for a copy that was saved without it.</summary>
    public static Column? RegimeColumn(ResultReader reader) =>
        reader.Columns.FirstOrDefault(column => column is { Name: "regime", Type: ColumnType.Label });

    /// <summary>The cell that holds a point; -1 if none does.</summary>
    public static int CellOf(Map map, double x, double y)
    {
        int i = map.X.CellOf(x);
        int j = map.Y?.CellOf(y) ?? 0;
        return i < 0 || j < 0 ? -1 : j * map.X.Count + i;
    }

    private void Add(int cell, double position)
    {
        if (cell < 0)
        {
            return;
        }

        Counts[cell]++;
        string? label = regime is null || double.IsNaN(position) ? null : regime.Labels[(int)position];
        if (label is not null && MarkedRegimes.Contains(label))
        {
            if (!Marked.TryGetValue(label, out int[]? counts))
            {
                Marked[label] = counts = new int[Counts.Length];
            }

            counts[cell]++;
        }
    }
}
