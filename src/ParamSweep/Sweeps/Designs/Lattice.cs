using System.Numerics;

namespace ParamSweep.Sweeps.Designs;

/// <summary>
/// The finest grid of a [refine] table, whose points are named by their rows. Ranges are halved; lists are not, and
/// each of their values has a map of its own. A cell is named by its lowest corner.
/// </summary>
internal sealed class Lattice
{
    private const int MostLevels = 20;
    private const int MostAxes = 3;

    private readonly int[] halved;

    public Lattice(Entry table, IReadOnlyList<Axis> coarse)
    {
        Dictionary<string, Entry> keys = table.Keys("column", "levels");
        Column = keys.GetValueOrDefault("column") ?? throw table.Fault("has no column", "Add column = \"extinct\".");
        Levels = (int)(keys.GetValueOrDefault("levels") ?? throw table.Fault("has no levels", "Add levels = 5."))
            .Count(MostLevels);
        halved = [.. Enumerable.Range(0, coarse.Count).Where(i => coarse[i] is { IsRange: true, Count: > 1 })];
        if (coarse.Any(axis => axis.IsScattered))
        {
            throw table.Fault("needs a grid", "Remove it, or the design or table under [sampling].");
        }

        if (halved.Length is 0 or > MostAxes)
        {
            throw table.Fault(
                $"needs one to {MostAxes} ranges to halve, and this sweep has {halved.Length}",
                "Write them as { from = 0, to = 1, count = 65 }, and any further axes as lists.");
        }

        Grid = new Grid([.. coarse.Select((axis, i) => halved.Contains(i) ? axis.Halved(Levels) : axis)], table.Place);
        CoarseCount = coarse.Aggregate(1L, (product, axis) => product * axis.Count);
    }

    public Entry Column { get; }

    public int Levels { get; }

    public Grid Grid { get; }

    public long CoarseCount { get; }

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
