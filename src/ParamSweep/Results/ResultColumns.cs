using ParamSweep.Analysis;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Results;

/// <summary>
/// A sweep's result columns, each declared once with its value: the varying inputs, then the findings. The verdict
/// program traces those values, and the host works them out for the rows that it judges itself.
/// </summary>
internal sealed class ResultColumns
{
    private const double Null = double.NaN;

    /// <summary>A state has its least, greatest and mean value, and its amplitude.</summary>
    private const int RangeColumns = 4;

    private readonly List<Column> columns = [];
    private readonly List<Func<long, double>> ofRowNumber = [];
    private readonly List<Func<Findings, Real>> values = [];

    /// <summary>The positions of the columns that hold a time, which findings count from the start.</summary>
    private readonly List<int> times = [];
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
            columns.Add(new Column("replicate", ColumnType.Count));
            ofRowNumber.Add(row => row % sweep.Replicates);
        }

        if (sweep.Lattice is { } lattice)
        {
            columns.Add(new Column("level", ColumnType.Count));
            ofRowNumber.Add(row => lattice.Level(row));
        }

        FirstFinding = columns.Count;
        Label("regime", row => row.Regime, Labels.All<Regime>());
        Time("end_time", row => row.EndTime);
        if (sweep.Summaries.Error)
        {
            Number("step_error", row => row.Measured.StepError);
        }

        keptOnFailure = values.Count;
        EachState("final", (row, i) => row.Final[i]);
        foreach (int i in Enumerable.Range(0, sweep.System.Outputs.Count))
        {
            Number($"{sweep.System.Outputs[i].Name}_final", row => row.Outputs[i]);
        }

        AddMeasurements(sweep, [.. measurements.Select(measurement => measurement.Column)]);

        if (sweep.Summaries.Cycle)
        {
            Number("period", row => row.Period);
            Add(new Column("peaks_per_period", ColumnType.Count), row => If(row.Period > 0, row.PeaksPerPeriod, Null));
            EachState("lag", (row, i) => If(row.Period > 0, row.Lag[i], Null), first: 1);
        }

        if (sweep.Extinction is not null)
        {
            Add(new Column("extinct", ColumnType.Flag), row => If(row.Extinctions!.Any, 1, 0));
            Time("extinction_time", row => row.Extinctions!.FirstTime);
            Label("first_extinct", row => row.Extinctions!.First, states);
            Add(new Column("survivors", ColumnType.Count), row => row.Extinctions!.Survivors);
            times.AddRange(Enumerable.Range(columns.Count, states.Length));
            EachState("extinction_time", (row, i) => row.Extinctions!.Time(i));
            surviving = new SurvivingColumn(sweep, sweep.Extinction);
            survivingPosition = columns.Count;
            yielding.Add(columns.Count);
            Add(surviving.Column, row => surviving.Position(row.Extinctions!));
        }

        if (sweep.Summaries.Stability)
        {
            EachState("equilibrium", (row, i) => If(row.Eigenvalues.Exist, row.Equilibrium[i], Null));
            Number("eigenvalue_real", row => row.Eigenvalues.Real);
            Number("eigenvalue_imag", row => row.Eigenvalues.Imaginary);
            Label("stability", row => row.Eigenvalues.Stability, Labels.All<Stability>());
            Label("equilibrium_type", row => row.Eigenvalues.Type, Labels.All<EquilibriumType>());
        }

        if (sweep.Summaries.Lyapunov)
        {
            Number("lyapunov", row => row.Lyapunov);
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

    /// <summary>The position of <c>regime</c>. It and all later columns are made of a row's findings.</summary>
    public int FirstFinding { get; }

    public int FindingCount => values.Count;

    /// <summary>The value of one of those columns, counted from the first.</summary>
    public Real Value(int finding, Findings row)
    {
        Real value = values[finding](row);
        Flag isTrusted = (finding < keptOnFailure) | !row.Is(Regime.Failed);
        return If(isTrusted & value.IsFinite, value, Null);
    }

    /// <summary>The number of a row's <see cref="UnseenFate"/>.</summary>
    public Real Fate(Findings row) => fates.Of(row);

    /// <summary>Writes into a batch the findings of a row that the host has judged.</summary>
    public void Fill(RowClassifier classifier, ResultBatch batch, int position)
    {
        Findings row = classifier.Report();
        for (int i = 0; i < values.Count; i++)
        {
            batch.Values[FirstFinding + i][position] = Value(i, row).Known;
        }

        if (surviving is not null && batch.Texts[survivingPosition] is { } texts)
        {
            texts[position] = row.Is(Regime.Failed).Known ? null : surviving.Text(row.Extinctions!);
        }

        batch.Fates[position] = (UnseenFate)Fate(row).Known;
        batch.Failures[position] = classifier.Verdict.Failure;
        batch.Obstacles[position] = classifier.Verdict.Obstacle;
    }

    /// <summary>Once a batch has all its findings, numbers its replicates and levels, and sets its clock.</summary>
    public void Complete(ResultBatch batch)
    {
        foreach ((int i, Func<long, double> value) in ofRowNumber.Index())
        {
            double[] column = batch.Values[FirstFinding - ofRowNumber.Count + i];
            for (int position = 0; position < batch.Count; position++)
            {
                column[position] = value(batch.Rows[position]);
            }
        }

        foreach (int column in time.Start == 0 ? [] : times)
        {
            foreach (ref double moment in batch.Values[column].AsSpan(0, batch.Count))
            {
                moment = time.OnClock(moment);
            }
        }
    }

    private static ColumnType CarriedType(bool isWhole, bool isNumeric)
    {
        if (isWhole)
        {
            return ColumnType.Index;
        }

        return isNumeric ? ColumnType.Number : ColumnType.Text;
    }

    /// <summary>A row that was extinct at its start has no course to summarise.</summary>
    private static Real Measured(Findings row, int position) =>
        If(row.Is(Regime.Extinct) & row.EndTime.Is(0), Null, row.Summaries[position]);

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

            if (name.EndsWith("_time", StringComparison.Ordinal))
            {
                times.Add(columns.Count);
            }

            Number(name, row => Measured(row, i));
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

    private void Time(string name, Func<Findings, Real> elapsed)
    {
        times.Add(columns.Count);
        Number(name, elapsed);
    }

    private void Add(Column column, Func<Findings, Real> value)
    {
        columns.Add(column);
        values.Add(value);
    }

    private void Number(string name, Func<Findings, Real> value) => Add(new Column(name), value);

    private void Label(string name, Func<Findings, Real> position, string[] labels) =>
        Add(new Column(name, ColumnType.Label) { Labels = labels }, position);

    private void EachState(string suffix, Func<Findings, int, Real> value, int first = 0)
    {
        foreach (int i in Enumerable.Range(first, states.Length - first))
        {
            Number($"{states[i]}_{suffix}", row => value(row, i));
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
