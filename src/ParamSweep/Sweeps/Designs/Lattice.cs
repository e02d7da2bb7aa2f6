using System.Numerics;

namespace ParamSweep.Sweeps.Designs;

/// <summary>
/// The finest grid of a [refine] table, whose points are named by their rows. Ranges are halved; lists are not, and
/// each of their values has a map of its own. A cell is named by its lowest corner.
/// </summary>
internal sealed class Lattice
{
    private readonly int[] halved;

    public Lattice(string column, int levels, IReadOnlyList<Axis> coarse, SourceLine place)
    {
        Column = column;
        Levels = levels;
        Place = place;
        halved = [.. Enumerable.Range(0, coarse.Count).Where(i => IsHalved(coarse[i]))];
        Grid = new Grid([.. coarse.Select(axis => IsHalved(axis) ? axis.Halved(levels) : axis)], place);
        CoarseCount = coarse.Aggregate(1L, (product, axis) => product * axis.Count);
    }

    /// <summary>The column, or formula of columns, whose borders are refined.</summary>
    public string Column { get; }

    /// <summary>Where the column was named.</summary>
    public SourceLine Place { get; }

    public int Levels { get; }

    public Grid Grid { get; }

    public long CoarseCount { get; }

    public static bool IsHalved(Axis axis) => axis is { IsRange: true, Count: > 1 };

    /// <summary>An error in the choice of the column.</summary>
    public InputException Fault(string cause, string remedy) => new($"'column' {cause}.", remedy, Place);

    /// <summary>The first level whose grid has this point.</summary>
    public int Level(long row)
    {
        long bits = 1L << Levels;
        foreach (int axis in halved)
        {
            bits |= Grid.Position(row, axis);
        }

        return Levels - BitOperations.TrailingZeroCount(bits);
    }

    public IEnumerable<long> CoarsePoints()
    {
        IEnumerable<long> rows = [0];
        for (int axis = 0; axis < Grid.Axes.Count; axis++)
        {
            long spacing = halved.Contains(axis) ? 1L << Levels : 1;
            long count = (Grid.Axes[axis].Count - 1) / spacing + 1;
            rows = Extended(rows, spacing * Grid.Strides[axis], count);
        }

        return rows;
    }

    public bool HasCell(long corner, long size) =>
        halved.All(axis => Grid.Position(corner, axis) + size < Grid.Axes[axis].Count);

    /// <summary>A block of points from a corner, with so many along each halved axis.</summary>
    /// <param name="without">An axis along which the block does not extend, if it is a face.</param>
    public IEnumerable<long> Points(long corner, long spacing, int count, int without = -1)
    {
        IEnumerable<long> rows = [corner];
        foreach (int axis in halved.Where(axis => axis != without))
        {
            rows = Extended(rows, spacing * Grid.Strides[axis], count);
        }

        return rows;
    }

    /// <summary>
    /// The faces that a cell shares with others: each one's axis, lowest corner, and the cell beyond.
    /// </summary>
    public IEnumerable<(int Axis, long Corner, long Neighbour)> Faces(long cell, long size)
    {
        foreach (int axis in halved)
        {
            long position = Grid.Position(cell, axis);
            long across = size * Grid.Strides[axis];
            if (position > 0)
            {
                yield return (axis, cell, cell - across);
            }

            if (position + 2 * size < Grid.Axes[axis].Count)
            {
                yield return (axis, cell + across, cell + across);
            }
        }
    }

    /// <summary>Each row as the first of a line of so many, a stride apart.</summary>
    private static IEnumerable<long> Extended(IEnumerable<long> rows, long stride, long count)
    {
        foreach (long row in rows)
        {
            for (long i = 0; i < count; i++)
            {
                yield return row + i * stride;
            }
        }
    }
}
