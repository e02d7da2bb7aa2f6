using ParamSweep.Expressions;
using ParamSweep.Results;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep;

/// <summary>One trajectory: each state and output at a list of times.</summary>
public sealed class TimeSeries
{
    private readonly (string Name, Expr Value)[] outputs;
    private readonly string[] names;

    internal TimeSeries(Sweep sweep, double[] inputs, Orbit orbit)
    {
        Sweep = sweep;
        Inputs = inputs;
        Orbit = orbit;
        Times = orbit.Times.ConvertAll(sweep.Time.OnClock);

        // Outputs are worked out from the states afterwards, when the parameters that events set are no longer known.
        outputs = [.. sweep.System.Outputs.Where(output => !output.Value.Dependence.HasFlag(Dependence.Events))];
        names = [.. sweep.System.States.Select(state => state.Name), .. outputs.Select(output => output.Name)];
    }

    /// <summary>The times, ascending. A trajectory that ends early has its end in place of the later ones.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The names of the states, and then of the outputs.</summary>
    public IReadOnlyList<string> Columns => names;

    /// <summary>The sweep's method, such as <c>rk4</c>.</summary>
    public string Method => Labels.Of(Sweep.Solver.Method);

    /// <summary><c>finished</c>, or why it ended early: <c>extinct</c>, <c>diverged</c> or <c>failed</c>.</summary>
    public string Outcome => Labels.Of(Orbit.Outcome);

    /// <summary>The row of the sweep that it follows; null for a fit's.</summary>
    public long? Row { get; internal init; }

    internal Sweep Sweep { get; }

    internal double[] Inputs { get; }

    internal Orbit Orbit { get; }

    /// <summary>Sets trajectories of one model below one another. Two or more get a <c>method</c> column.</summary>
    /// <param name="trajectories">One or more, with the same columns.</param>
    /// <exception cref="ArgumentException">There are none, or their columns differ.</exception>
    public static ResultTable ToTable(params TimeSeries[] trajectories) => Stack(trajectories, hasRow: false);

    /// <summary>The same with a <c>row</c> column. It has a <c>method</c> column only if the methods differ.</summary>
    /// <param name="trajectories">One or more, with the same columns.</param>
    /// <exception cref="ArgumentException">There are none, or their columns differ.</exception>
    public static ResultTable ToTableByRow(params TimeSeries[] trajectories) => Stack(trajectories, hasRow: true);

    /// <summary>A state or an output at each of the times, with null where it is not finite.</summary>
    /// <param name="column">Its name.</param>
    /// <exception cref="ArgumentException">There is no such state or output.</exception>
    public double?[] Numbers(string column)
    {
        int position = Array.IndexOf(names, column);
        if (position < 0)
        {
            throw new ArgumentException(
                $"There is no state or output '{column}'. {Suggestion.Remedy(column, names)}", nameof(column));
        }

        return [.. ValuesOf(position).Select(value => double.IsNaN(value) ? (double?)null : value)];
    }

    private static ResultTable Stack(TimeSeries[] trajectories, bool hasRow)
    {
        if (trajectories is not [var first, ..] || trajectories.Any(other => !other.names.SequenceEqual(first.names)))
        {
            throw new ArgumentException("Give one or more trajectories with the same columns.", nameof(trajectories));
        }

        List<Column> columns = [new(first.UnusedName("t")), .. first.names.Select(name => new Column(name))];
        if (hasRow)
        {
            columns.Add(new Column(first.UnusedName("row"), ColumnType.Index));
        }

        string[] methods = [.. trajectories.Select(series => series.Method).Distinct()];
        bool hasMethod = (hasRow ? methods.Length : trajectories.Length) > 1;
        if (hasMethod)
        {
            columns.Add(new Column(first.UnusedName("method"), ColumnType.Label) { Labels = methods });
        }

        var table = new ResultBatch(columns, trajectories.Sum(series => series.Times.Count)) { IsNumbered = false };
        foreach (TimeSeries series in trajectories)
        {
            series.Times.ToArray().CopyTo(table.Values[0], table.Count);
            for (int i = 0; i < series.names.Length; i++)
            {
                series.ValuesOf(i).CopyTo(table.Values[i + 1], table.Count);
            }

            if (hasRow)
            {
                double row = series.Row ?? double.NaN;
                Array.Fill(table.Values[series.names.Length + 1], row, table.Count, series.Times.Count);
            }

            if (hasMethod)
            {
                Array.Fill(table.Values[^1], Array.IndexOf(methods, series.Method), table.Count, series.Times.Count);
            }

            table.Count += series.Times.Count;
        }

        var metadata = new ResultMetadata(first.Sweep.Name, first.Sweep.Text, "cpu", 0) { Digest = "trajectory" };
        return new ResultTable(metadata, [table], first.Sweep);
    }

    /// <summary>A column's values, with NaN for those that are not finite.</summary>
    private List<double> ValuesOf(int column)
    {
        int states = Orbit.States.Length;
        List<double> values =
            column < states ? Orbit.States[column] : Orbit.Along(outputs[column - states].Value, Inputs);
        return values.ConvertAll(value => double.IsFinite(value) ? value : double.NaN);
    }

    /// <summary>Adds underscores to a name until it differs from all of the user's own.</summary>
    private string UnusedName(string name)
    {
        while (names.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            name += "_";
        }

        return name;
    }
}
