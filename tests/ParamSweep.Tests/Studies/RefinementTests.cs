using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Studies;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Tests.Studies;

public sealed class RefinementTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Every_point_beside_a_boundary_is_solved_though_it_runs_between_coarse_corners(int axes)
    {
        // A wedge whose tip passes between the coarse grid's points.
        Sweep sweep = SweepReader.Parse(
            Solved.Model("x = 0 * (a + b + c)", "x = 1", 1, $$"""
                [parameters]
                a = { from = 0, to = 64, count = 5 }
                b = { from = 0, to = 64, count = 5 }
                c = {{(axes == 3 ? "{ from = 0, to = 64, count = 5 }" : "0")}}
                [refine]
                column = "regime"
                levels = 4
                """),
            "test");
        Grid grid = sweep.Lattice!.Grid;
        bool Inside(long row) => Math.Abs(grid.Position(row, 1) - 24) < 12.5 - 0.18 * grid.Position(row, 0);
        Column[] columns = [new("regime", ColumnType.Label)];
        var refinement = new Refinement(sweep.Lattice, columns);
        foreach (long[] rows in refinement.Rounds())
        {
            var batch = new ResultBatch(columns, rows.Length) { Count = rows.Length };
            rows.CopyTo(batch.Rows, 0);
            Array.ConvertAll(rows, row => Inside(row) ? 1.0 : 0).CopyTo(batch.Values[0], 0);
            refinement.Observe(batch);
        }

        HashSet<long> solved = [.. refinement.ObservedRows()];
        Assert.All(
            Enumerable.Sequence(0, grid.RowCount - 1, 1).Where(row => Inside(row) && !Inside(row + grid.Strides[1])),
            row => Assert.Contains(row, solved));
        Assert.InRange(solved.Count, 1, grid.RowCount / 3);
        Assert.Equal([0, 4, 3, 4, 2], Enumerable.Range(0, 5).Select(row => sweep.Lattice.Level(row)));
    }
}
