using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Studies;

/// <summary>
/// Chooses which points of the finest lattice to solve: the coarse grid, then the halves of each cell whose corners
/// differ. The choice depends only on the values found, so a resumed run makes it again and skips what it has.
/// </summary>
internal sealed class Refinement : IRowSelector
{
    /// <summary>Each solved point's value stays in memory, at about 40 bytes.</summary>
    private const int MostRows = 50_000_000;

    /// <summary>Stands for null among the column's values, which are never negative.</summary>
    private const int NullValue = -1;

    /// <summary>The points along each side of a cell: its corners alone, or with its midpoints.</summary>
    private const int Corners = 2, CornersAndMidpoints = 3;

    private readonly Lattice lattice;
    private readonly ColumnFormula formula;
    private readonly Dictionary<long, int> values = [];

    /// <summary>A number for each text that has been seen.</summary>
    private readonly Dictionary<string, int> codes = [];

    public Refinement(Lattice lattice, IReadOnlyList<Column> columns)
    {
        this.lattice = lattice;
        formula = ColumnFormula.Parse(lattice.Column, columns, lattice.Place);
        if (!IsDiscrete(formula.Column) || Reads.Any(column => column.Name == "level"))
        {
            IEnumerable<string> choices = columns.Where(IsDiscrete).Select(column => column.Name).Except(["level"]);
            throw lattice.Fault(
                $"cannot be '{lattice.Column}': refining needs a column of categories or counts, or a condition",
                $"A condition is a formula such as x_min < 1. {Suggestion.Remedy(lattice.Column, choices)}");
        }

        Planned = lattice.CoarseCount;
        RefuseTooMany(Planned);
    }

    public IReadOnlyList<Column> Reads => formula.Reads;

    public long Planned { get; private set; }

    /// <summary>The sweep's refinement; null if it has none.</summary>
    public static Refinement? For(Sweep sweep, IReadOnlyList<Column> columns) =>
        sweep.Lattice is null ? null : new Refinement(sweep.Lattice, columns);

    public void Observe(ResultBatch batch)
    {
        double[] column = formula.Evaluate(batch);
        string?[]? texts = batch.Texts.Where((_, i) => batch.Columns[i].Name == formula.Column.Name).FirstOrDefault();
        lock (values)
        {
            for (int i = 0; i < column.Length; i++)
            {
                double value = texts?[i] is { } text ? CodeOf(text) : column[i];
                values[batch.Rows[i]] = double.IsNaN(value) ? NullValue : (int)value;
            }
        }
    }

    /// <summary>A cell is named by the row of its lowest corner. Its size is in steps of the finest lattice.</summary>
    public IEnumerable<long[]> Rounds()
    {
        yield return PlanUnsolved(lattice.CoarsePoints());

        long coarseSize = 1L << lattice.Levels;
        List<long> cells =
            [.. lattice.CoarsePoints().Where(cell => lattice.HasCell(cell, coarseSize) && IsMixed(cell, coarseSize))];
        for (long size = coarseSize; size > 1; size /= 2)
        {
            long half = size / 2;
            HashSet<long> halved = [.. cells];

            // Halving a cell can show that the boundary runs on into a neighbour, which must then be halved too.
            while (cells.Count > 0)
            {
                yield return PlanUnsolved(cells.SelectMany(cell => lattice.Points(cell, half, CornersAndMidpoints)));
                cells = [.. cells.SelectMany(cell => NeighboursOnBoundary(cell, size)).Where(halved.Add)];
            }

            IEnumerable<long> halves = halved.SelectMany(cell => lattice.Points(cell, half, Corners));
            cells = [.. halves.Where(cell => IsMixed(cell, half))];
        }
    }

    public long[] ObservedRows() => [.. values.Keys.Order()];

    private static bool IsDiscrete(Column column) =>
        column.Type is ColumnType.Flag or ColumnType.Label or ColumnType.Count or ColumnType.Text;

    private int CodeOf(string text)
    {
        codes.TryAdd(text, codes.Count);
        return codes[text];
    }

    private long[] PlanUnsolved(IEnumerable<long> points)
    {
        long[] rows = [.. points.Where(point => !values.ContainsKey(point)).Distinct().Order()];
        Planned = (long)values.Count + rows.Length;
        RefuseTooMany(Planned);
        return rows;
    }

    private bool IsMixed(long cell, long size) => Differ(lattice.Points(cell, size, Corners));

    private bool Differ(IEnumerable<long> points) => points.Select(point => values[point]).Distinct().Skip(1).Any();

    /// <summary>The neighbours of a halved cell that share with it a face whose points differ.</summary>
    private IEnumerable<long> NeighboursOnBoundary(long cell, long size) =>
        from face in lattice.Faces(cell, size)
        where Differ(lattice.Points(face.Corner, size / 2, CornersAndMidpoints, face.Axis))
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
