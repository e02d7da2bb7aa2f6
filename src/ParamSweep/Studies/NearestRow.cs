using System.Globalization;
using ParamSweep.Results;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Studies;

/// <summary>Finds a result's row by the values of its axes, which are given as <c>--set</c> takes them.</summary>
internal sealed class NearestRow
{
    private readonly ResultReader reader;
    private readonly SweptAxis[] axes;
    private readonly Dictionary<string, double> wanted = [];

    public NearestRow(ResultReader reader, IEnumerable<string> settings)
    {
        this.reader = reader;
        Sweep sweep = reader.Sweep();
        axes = [.. sweep.Axes.Where(axis => reader.Columns.Any(column => column.Name == axis.Column))];
        foreach (string setting in settings)
        {
            if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var text]
                && Array.Find(axes, axis => axis.Column == ColumnOf(key, sweep)) is { } named
                && double.TryParse(
                    text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && double.IsFinite(value))
            {
                wanted[named.Column] = value;
            }
            else
            {
                Overrides.Add(setting);
            }
        }
    }

    /// <summary>The settings that give no axis a value, and so change the sweep as they do anywhere.</summary>
    public List<string> Overrides { get; } = [];

    /// <summary>
    /// The row nearest to the given values; null if there are none. Of rows that are equally near, it is the one
    /// nearest to the middle of the other axes.
    /// </summary>
    public long? Find()
    {
        if (wanted.Count == 0)
        {
            return null;
        }

        (double Given, double Others, long Row)? nearest = null;
        foreach (ResultBatch batch in reader.Read([.. axes.Select(axis => reader.Column(axis.Column))]))
        {
            double[] given = new double[batch.Count];
            double[] others = new double[batch.Count];
            foreach ((int column, SweptAxis axis) in axes.Index())
            {
                bool isGiven = wanted.TryGetValue(axis.Column, out double value);
                AddSquares(axis.Values, isGiven ? value : axis.Values.Middle, batch.Values[column],
                    isGiven ? given : others);
            }

            for (int i = 0; i < batch.Count; i++)
            {
                (double, double, long) distance = (given[i], others[i], batch.Rows[i]);
                if (!double.IsNaN(given[i]) && (nearest is null || distance.CompareTo(nearest.Value) < 0))
                {
                    nearest = distance;
                }
            }
        }

        return nearest?.Row;
    }

    private static string ColumnOf(string key, Sweep sweep) => key.Split('.', 2) switch
    {
        ["parameters", var name] => name,
        ["initial", var name] => $"{name}_initial",
        _ when sweep.System.States.Any(state => state.Name == key) => $"{key}_initial",
        _ => key,
    };

    /// <summary>Distances are shares of the axis's length, on its own scale, so that units do not matter.</summary>
    private static void AddSquares(Axis axis, double target, double[] values, double[] sums)
    {
        double Place(double value) => axis.IsLog ? Math.Log(value) : value;
        double length = Place(axis.Range.High) - Place(axis.Range.Low);

        // Far beyond an end, rounding would make all rows equally near.
        double centre = Place(Math.Clamp(target, axis.Range.Low, axis.Range.High));
        for (int i = 0; length > 0 && i < sums.Length; i++)
        {
            double share = (Place(values[i]) - centre) / length;
            sums[i] += share * share;
        }
    }
}
