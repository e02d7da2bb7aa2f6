using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Plots.Reduction;

/// <summary>The rows of one panel.</summary>
/// <param name="Slice">What sets them apart from those of the other panels; null if there is only one.</param>
internal sealed record Facet(Selection Rows, Condition? Slice)
{
    /// <summary>An axis with more values than this is shown at <see cref="Sampled"/> of them.</summary>
    private const int MostValues = 12;

    private const int Sampled = 6;
    private const int ScatteredParts = 4;

    /// <summary>A facet for each value or part of an axis that has rows; without an axis, just one.</summary>
    public static Facet[] Of(Selection selection, string? column)
    {
        if (column is null)
        {
            return [new Facet(selection, null)];
        }

        string[] axes = [.. selection.Sweep.Axes.Select(axis => axis.Column)];
        SweptAxis axis = selection.Sweep.Axes.FirstOrDefault(axis => axis.Column == column)
            ?? throw new InputException(
                $"'{column}' is not swept, so it has no facets.", Suggestion.Remedy(column, axes));
        return [.. Slices(selection, axis).Select(
            slice => new Facet(selection.With([.. selection.Conditions, slice]), slice))];
    }

    private static IEnumerable<Condition> Slices(Selection selection, SweptAxis axis)
    {
        Column column = selection.Reader.Column(axis.Column);
        if (axis.Values.IsScattered)
        {
            Bins parts = selection.BinsOf(axis.Column, most: 100, sides: 1) with { Count = ScatteredParts };
            SortedSet<int> filled = [];
            selection.Scan([axis.Column], (_, values) => filled.Add(parts.CellOf(values[0])));
            return filled.Where(part => part >= 0)
                .Select(part => new Condition(column, parts.Edge(part), parts.Edge(part + 1)));
        }

        SortedSet<double> found = [];
        selection.Coarse().Scan([axis.Column], (_, values) => found.Add(values[0]));
        double[] all = [.. found];
        IEnumerable<double> shown = all.Length <= MostValues
            ? all
            : Enumerable.Range(0, Sampled).Select(i => all[(int)((long)i * (all.Length - 1) / (Sampled - 1))]);
        return shown.Select(value => new Condition(column, value, value));
    }
}
