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

    public IEnumerable<long> CoarsePoints() => Enumerable.Range(0, Grid.Axes.Count).Aggregate(
        (IEnumerable<long>)[0],
        (rows, axis) => rows.SelectMany(row => Enumerable
            .Sequence(0L, Grid.Axes[axis].Count - 1, halved.Contains(axis) ? 1L << Levels : 1)
            .Select(position => row + position * Grid.Strides[axis])));

    public bool HasCell(long corner, long size) =>
        halved.All(axis => Grid.Position(corner, axis) + size < Grid.Axes[axis].Count);

    /// <summary>The points from a corner, so many along each halved axis but one that is left out.</summary>
    public IEnumerable<long> Points(long corner, long spacing, int count, int without = -1) =>
        halved.Where(axis => axis != without).Aggregate(
            (IEnumerable<long>)[corner],
            (rows, axis) => rows.SelectMany(row =>
                Enumerable.Range(0, count).Select(i => row + i * spacing * Grid.Strides[axis])));

    /// <summary>
    /// The faces that a cell shares with others: each one's axis, lowest corner, and the cell beyond.
    /// </summary>
    public IEnumerable<(int Axis, long Corner, long Neighbour)> Faces(long cell, long size)
    {
        foreach (int axis in halved)
        {
            (long position, long across) = (Grid.Position(cell, axis), size * Grid.Strides[axis]);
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
}
