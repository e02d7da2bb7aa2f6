using ParamSweep.Results;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Runs;

/// <summary>
/// Chooses which points of the finest lattice to solve: the coarse grid, then the halves of each cell whose corners
/// differ. The choice depends only on the values found, so a resumed run makes it again and skips what it has.
/// </summary>
internal sealed class Refinement
{
    /// <summary>Each solved point's value stays in memory, at about 40 bytes.</summary>
    private const int MostRows = 50_000_000;

    private readonly Lattice lattice;
    private readonly Dictionary<long, int> values = [];

    public Refinement(Lattice lattice, IReadOnlyList<Column> columns)
    {
        this.lattice = lattice;
        string[] choices =
        [
            .. columns.Where(column => column.Type is ColumnType.Flag or ColumnType.Label or ColumnType.Count)
                .Select(column => column.Name).Except(["level"]),
        ];
        Column = choices.Contains(lattice.Column)
            ? columns.First(column => column.Name == lattice.Column)
            : throw lattice.Fault(
                $"cannot be '{lattice.Column}': refining needs a column of categories or counts",
                Suggestion.Remedy(lattice.Column, choices));
        RefuseTooMany(lattice.CoarseCount);
    }

    public Column Column { get; }

    /// <summary>The rows that are solved or being solved.</summary>
    public long Planned { get; private set; }

    /// <summary>Notes the values of solved rows. Any thread may call it.</summary>
    public void See(ResultBatch batch)
    {
        ReadOnlySpan<double> column = batch.Numbers(Column.Name);
        lock (values)
        {
            for (int i = 0; i < column.Length; i++)
            {
                values[batch.Rows[i]] = double.IsNaN(column[i]) ? -1 : (int)column[i];
            }
        }
    }

    /// <param name="solve">Solves rows, which ascend, and shows them to <see cref="See"/>.</param>
    /// <returns>Every row that is solved, in order.</returns>
    public long[] Run(Action<long[]> solve)
    {
        Solve(lattice.CoarsePoints());
        long size = 1L << lattice.Levels;
        List<long> cells =
            [.. lattice.CoarsePoints().Where(corner => lattice.HasCell(corner, size) && Differ(corner, size))];
        for (; size > 1; size /= 2)
        {
            HashSet<long> halved = [.. cells];
            long whole = size;
            for (List<long> wave = cells; wave.Count > 0;)
            {
                Solve(wave.SelectMany(cell => lattice.Points(cell, whole / 2, 3)));
                wave = [.. wave.SelectMany(cell => Beyond(cell, whole)).Where(halved.Add)];
            }

            cells = [.. halved.SelectMany(cell => lattice.Points(cell, whole / 2, 2))
                .Where(half => Differ(half, whole / 2))];
        }

        return [.. values.Keys.Order()];

        void Solve(IEnumerable<long> points)
        {
            long[] rows = [.. points.Where(point => !values.ContainsKey(point)).Distinct().Order()];
            RefuseTooMany(Planned = (long)values.Count + rows.Length);
            solve(rows);
        }
    }

    private bool Differ(long corner, long size) => Differ(lattice.Points(corner, size, 2));

    private bool Differ(IEnumerable<long> points) => points.Select(point => values[point]).Distinct().Skip(1).Any();

    /// <summary>The neighbours that a boundary runs on into, through a face of a cell that has been halved.</summary>
    private IEnumerable<long> Beyond(long cell, long size) =>
        from face in lattice.Faces(cell, size)
        where Differ(lattice.Points(face.Corner, size / 2, 3, face.Axis))
        select face.Neighbour;

    private void RefuseTooMany(long rows)
    {
        if (rows > MostRows)
        {
            throw lattice.Fault(
                $"would take over {MostRows:N0} rows to refine", "Give fewer levels, or a coarser grid.");
        }
    }
}
