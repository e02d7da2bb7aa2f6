using System.Globalization;
using ParamSweep.Expressions;
using ParamSweep.Results;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Plots.Reduction;

/// <summary>A range that a column must lie in for its row to be drawn.</summary>
internal sealed record Condition(Column Column, double Low, double High)
{
    /// <summary>Whether the column is a formula that must be true, and so says all by its name.</summary>
    private bool IsFormula { get; init; }

    /// <summary>Reads <c>beta=0.5</c>, <c>beta=0.2:0.4</c> or <c>regime=steady</c>, and else a formula.</summary>
    public static Condition Parse(string text, ResultReader reader, Sweep sweep)
    {
        var place = new SourceLine($"--where {text}");
        bool IsColumn(string word) => reader.Columns.Any(column => column.Name == word);
        if (IsColumn(text)
            || text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, [not '=', ..] value]
            || !(IsColumn(name) || ExpressionParser.IsName(name)))
        {
            return OfFormula(text, reader, sweep, place);
        }

        Column column = reader.Column(name);
        if (column.Categories.Count > 0)
        {
            int position = column.Categories.ToList().IndexOf(value);
            return position >= 0
                ? new Condition(column, position, position)
                : throw new InputException(
                    $"{name} is never '{value}'.", Suggestion.Remedy(value, column.Categories), place);
        }

        double[] ends = [.. value.Split(':', 2).Select(end =>
            double.TryParse(end, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                && double.IsFinite(number)
                ? number
                : throw new InputException($"'{end}' is not a number.", "Write beta=0.5 or beta=0.2:0.4.", place))];
        if (ends is [var wanted]
            && sweep.Axes.FirstOrDefault(axis => axis.Column == name) is { Values.IsScattered: false } axis)
        {
            ends[0] = Nearest(axis, wanted, place);
        }

        return new Condition(column, ends.Min(), ends.Max());
    }

    public bool Holds(double value) => value >= Low && value <= High;

    public override string ToString() => this switch
    {
        { IsFormula: true } => Column.Name,
        { Column.Categories.Count: > 0 } => $"{Column.Name} = {Column.Categories[(int)Low]}",
        _ when Low == High => $"{Column.Name} = {Low:g6}",
        _ => $"{Column.Name} from {Low:g6} to {High:g6}",
    };

    private static Condition OfFormula(string text, ResultReader reader, Sweep sweep, SourceLine place)
    {
        // K == 3 holds an axis still, so that the picture is drawn along the others.
        if (text.Split("==", StringSplitOptions.TrimEntries) is [var name, var value]
            && sweep.Axes.Any(axis => axis.Column == name)
            && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return new Condition(reader.Column(name), number, number);
        }

        Column column = ColumnFormula.Parse(text, reader.Columns, place).Column;
        return column.Type == ColumnType.Flag
            ? new Condition(column, 1, 1) { IsFormula = true }
            : throw new InputException(
                "This is not a condition.",
                "Write beta=0.5, beta=0.2:0.4, regime=steady, or a formula such as \"beta < 0.5\".", place);
    }

    /// <summary>Within a range, the nearest value; of a list, only one that is on it.</summary>
    private static double Nearest(SweptAxis axis, double wanted, SourceLine place)
    {
        (Axis values, Bins bins) = (axis.Values, Bins.Of(axis, 1));
        if (bins.Listed is { } listed)
        {
            double nearest = listed.MinBy(value => Math.Abs(value - wanted));
            return Math.Abs(nearest - wanted) <= 1e-6 * Math.Abs(nearest) ? nearest : throw new InputException(
                $"{axis.Column} is never {wanted}.", $"It is one of: {string.Join(", ", listed.Take(24))}.", place);
        }

        double position = Math.Round(Math.Abs(bins.Place(wanted) - bins.Place(values[0])) / bins.Spacing);
        return bins.CellOf(wanted) >= 0 ? values[Math.Min((long)position, values.Count - 1)] : throw new InputException(
            $"{axis.Column} is never {wanted}.", $"It runs from {values[0]} to {values[values.Count - 1]}.", place);
    }
}
