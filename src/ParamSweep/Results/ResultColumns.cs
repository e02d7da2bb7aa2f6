using ParamSweep.Analysis;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;

namespace ParamSweep.Results;

/// <summary>
/// A sweep's result columns, each declared once with its value: the varying inputs, then the findings.
/// </summary>
internal sealed class ResultColumns
{
    private const double Null = double.NaN;

    /// <summary>A state has its least, greatest and mean value, and its amplitude.</summary>
    private const int RangeColumns = 4;

    private readonly List<Column> columns = [];
    private readonly List<Func<RowClassifier, double>> values = [];
    private readonly string[] states;
    private readonly TimeSettings time;
    private readonly UnseenFates fates;
    private readonly SurvivingColumn? surviving;
    private readonly int survivingPosition;

    /// <summary>The positions of the columns that give way to a user's name for something else.</summary>
    private readonly List<int> yielding = [];

    /// <summary>How many findings a failed row still has. Its other numbers cannot be trusted, and are null.</summary>
    private readonly int keptOnFailure;

    /// <param name="measurements">The columns that observers give directly.</param>
    public ResultColumns(Sweep sweep, IEnumerable<(string Column, Variable Value)> measurements)
    {
        states = [.. sweep.System.States.Select(state => state.Name)];
        time = sweep.Time;
        fates = new UnseenFates(sweep);
        columns.AddRange(sweep.Varying.Select(varying => new Column(varying.Column)));
        columns.AddRange(sweep.Sampling.Carried.Select(carried =>
            new Column(carried.Name, CarriedType(carried.IsWhole, carried.IsNumeric))));
        if (sweep.Replicates > 1)
        {
            Add(new Column("replicate", ColumnType.Count), a => a.Row.Number % sweep.Replicates);
        }

        if (sweep.Lattice is { } lattice)
        {
            Add(new Column("level", ColumnType.Count), a => lattice.Level(a.Row.Number));
        }

        Label("regime", a => (int)a.Verdict.Regime, Labels.All<Regime>());
        Time("end_time", a => a.Verdict.EndTime);
        if (sweep.Summaries.Error)
        {
            Number("step_error", a => a.Verdict.StepError);
        }

        keptOnFailure = values.Count;
        EachState("final", (f, i) => f.Final[i]);
        foreach (int i in Enumerable.Range(0, sweep.System.Outputs.Count))
        {
            Number($"{sweep.System.Outputs[i].Name}_final", a => a.Verdict.Outputs[i]);
        }

        AddMeasurements(sweep, [.. measurements.Select(measurement => measurement.Column)]);

        if (sweep.Summaries.Cycle)
        {
            Number("period", a => a.Verdict.Period);
            Add(new Column("peaks_per_period", ColumnType.Count), a => a.Verdict.PeaksPerPeriod);
            EachState("lag", (f, i) => f.Period > 0 ? f.Lag[i] : Null, first: 1);
        }

        if (sweep.Extinction is not null)
        {
            Add(new Column("extinct", ColumnType.Flag), a => a.Verdict.FirstExtinct < 0 ? 0 : 1);
            Time("extinction_time", a =>
                a.Verdict.FirstExtinct < 0 ? Null : a.Verdict.ExtinctionTime[a.Verdict.FirstExtinct]);
            Label("first_extinct", a => a.Verdict.FirstExtinct < 0 ? Null : a.Verdict.FirstExtinct, states);
            Add(new Column("survivors", ColumnType.Count), a => a.Verdict.Survivors);
            EachState("extinction_time", (f, i) => time.OnClock(f.ExtinctionTime[i]));
            surviving = new SurvivingColumn(sweep, sweep.Extinction);
            survivingPosition = columns.Count;
            yielding.Add(columns.Count);
            Add(surviving.Column, a => surviving.Position(a.Verdict));
        }

        if (sweep.Summaries.Stability)
        {
            EachState("equilibrium", (f, i) => f.Spectrum is null ? Null : f.Equilibrium[i]);
            Number("eigenvalue_real", a => a.Verdict.Spectrum?.Real ?? Null);
            Number("eigenvalue_imag", a => a.Verdict.Spectrum?.Imaginary ?? Null);
            Label("stability", a => (int?)a.Verdict.Spectrum?.Stability ?? Null, Labels.All<Stability>());
            Label("equilibrium_type", a => (int?)a.Verdict.Spectrum?.Type ?? Null, Labels.All<EquilibriumType>());
        }

        if (sweep.Summaries.Lyapunov)
        {
            Number("lyapunov", a => a.Verdict.Lyapunov);
        }

        yielding.ForEach(GiveWay);

        // A table may well be an earlier result, whose headings are taken.
        foreach (int i in Enumerable.Range(sweep.Varying.Count, sweep.Sampling.Carried.Count))
        {
            while (columns.Select(column => column.Name).Append("row")
                .Count(name => name.Equals(columns[i].Name, StringComparison.OrdinalIgnoreCase)) > 1)
            {
                columns[i] = columns[i] with { Name = $"{columns[i].Name}_table" };
            }
        }

        RefuseClashes(sweep);
    }

    public IReadOnlyList<Column> Columns => columns;

    /// <summary>Writes a row's findings into a batch.</summary>
    public void Fill(RowClassifier classifier, ResultBatch batch, int row)
    {
        int known = classifier.Verdict.Regime == Regime.Failed ? keptOnFailure : values.Count;
        int first = columns.Count - values.Count;
        for (int i = 0; i < values.Count; i++)
        {
            double value = i < known ? values[i](classifier) : Null;
            batch.Values[first + i][row] = double.IsFinite(value) ? value : Null;
        }

        if (surviving is not null && batch.Texts[survivingPosition] is { } texts)
        {
            texts[row] = classifier.Verdict.Regime == Regime.Failed ? null : surviving.Text(classifier.Verdict);
        }

        batch.Fates[row] = fates.Of(classifier.Row, classifier.Verdict);
        batch.Failures[row] = classifier.Verdict.Failure;
        batch.Obstacles[row] = classifier.Verdict.Obstacle;
    }

    private static ColumnType CarriedType(bool isWhole, bool isNumeric)
    {
        if (isWhole)
        {
            return ColumnType.Index;
        }

        return isNumeric ? ColumnType.Number : ColumnType.Text;
    }

    private static double Measured(RowClassifier classifier, int position) =>
        classifier.Verdict is { Regime: Regime.Extinct, EndTime: 0 } ? Null : classifier.Row.Summaries[position];

    private void AddMeasurements(Sweep sweep, string[] names)
    {
        // The states' ranges come first, and the milestones last but for the misfit.
        int afterRanges = sweep.Summaries.Range ? RangeColumns * states.Length : 0;
        int afterMilestones = names.Length - (sweep.Data is null ? 0 : 1);
        int firstMilestone = afterMilestones - (sweep.Summaries.ScansSteps ? sweep.System.Milestones.Count : 0);
        foreach ((int i, string name) in names.Index())
        {
            if (i >= afterRanges && i < firstMilestone)
            {
                yielding.Add(columns.Count);
            }

            bool isTime = name.EndsWith("_time", StringComparison.Ordinal);
            Number(name, isTime ? a => time.OnClock(Measured(a, i)) : a => Measured(a, i));
        }
    }

    /// <summary>Adds underscores to a column's name until no other column has it.</summary>
    private void GiveWay(int position)
    {
        bool HasSameName(Column other) => other.Name.Equals(columns[position].Name, StringComparison.OrdinalIgnoreCase);
        while (columns.Count(HasSameName) > 1)
        {
            columns[position] = columns[position] with { Name = $"{columns[position].Name}_" };
        }
    }

    private void Time(string name, Func<RowClassifier, double> elapsed) => Number(name, a => time.OnClock(elapsed(a)));

    private void Add(Column column, Func<RowClassifier, double> value)
    {
        columns.Add(column);
        values.Add(value);
    }

    private void Number(string name, Func<RowClassifier, double> value) => Add(new Column(name), value);

    private void Label(string name, Func<RowClassifier, double> position, string[] labels) =>
        Add(new Column(name, ColumnType.Label) { Labels = labels }, position);

    private void EachState(string suffix, Func<RowVerdict, int, double> value, int first = 0)
    {
        foreach (int i in Enumerable.Range(first, states.Length - first))
        {
            Number($"{states[i]}_{suffix}", a => value(a.Verdict, i));
        }
    }

    private void RefuseClashes(Sweep sweep)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "row" };
        foreach (Column column in columns)
        {
            if (!taken.Add(column.Name) && taken.TryGetValue(column.Name, out string? other))
            {
                throw new InputException(
                    column.Name == other
                        ? $"The result would have two columns named '{other}'."
                        : $"The result's columns '{other}' and '{column.Name}' are one name to DuckDB and Spark.",
                    "Rename the parameter, state or milestone behind one of them.",
                    sweep.Varying.LastOrDefault(
                        varying => varying.Column == column.Name || varying.Column == other)?.Place);
            }
        }
    }
}
