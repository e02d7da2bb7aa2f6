using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Plots.Reduction;

/// <summary>
/// The rows of a result that a picture shows. They are streamed, and only the columns in use are read.
/// </summary>
internal sealed class Selection
{
    /// <summary>The column of which a cell shows the least value, since only the best fit matters.</summary>
    public const string Misfit = "misfit";

    private const string Regime = "regime";

    /// <summary>Scattered rows are binned so that a cell has about this many.</summary>
    private const double RowsInCell = 6;

    /// <summary>A category with a smaller share than this does not make a column worth a picture.</summary>
    private const double Noticeable = 0.005;

    private readonly CancellationToken token;
    private readonly Dictionary<string, SurvivorSets> survivors = [];

    public Selection(ResultReader reader, Sweep sweep, IEnumerable<Condition> conditions, CancellationToken token) =>
        (Reader, Sweep, Conditions, this.token) = (reader, sweep, [.. conditions], token);

    public ResultReader Reader { get; }

    public Sweep Sweep { get; }

    public IReadOnlyList<Condition> Conditions { get; }

    /// <summary>The axes that vary, and that no condition holds to one value.</summary>
    public IEnumerable<SweptAxis> FreeAxes => Sweep.Axes.Where(axis =>
        (axis.Values.IsScattered || axis.Values.Count > 1)
        && !Conditions.Any(condition => condition.Column.Name == axis.Column && condition.Low == condition.High));

    public Selection With(IEnumerable<Condition> conditions) => new(Reader, Sweep, conditions, token);

    /// <summary>Of a refined result, only the coarse grid, whose rows do not crowd along boundaries.</summary>
    public Selection Coarse() =>
        Sweep.Lattice is null ? this : With([.. Conditions, new Condition(Column("level"), 0, 0)]);

    /// <summary>A copy that another tool has saved may lack any column.</summary>
    public bool Has(string column) => Reader.Columns.Any(known => known.Name == column);

    /// <summary>
    /// Whether a picture of a column leaves out what diverged and failed rows have in it, which would swamp its scale.
    /// It does not if the column or a condition is about how rows ended, or if the column is an input.
    /// </summary>
    public bool HidesBrokenRows(string text)
    {
        string[] read = [.. Conditions.Select(condition => condition.Column.Name).Append(text)
            .SelectMany(each => Formula(each).Reads).Select(column => column.Name)];
        return !read.Intersect([Regime, "end_time", "step_error"]).Any()
            && Sweep.Varying.All(input => input.Column != text);
    }

    /// <summary>As <see cref="Scan"/>, with each row's trouble.</summary>
    public void ScanWithTrouble(IReadOnlyList<string> columns, Action<long, double[], Trouble> see)
    {
        if (!Has(Regime))
        {
            Scan(columns, (row, values) => see(row, values, Trouble.None));
            return;
        }

        Trouble[] troubles = [.. Column(Regime).Categories.Select(
            regime => Enum.TryParse(regime, ignoreCase: true, out Trouble trouble) ? trouble : Trouble.None)];
        Trouble Of(double regime) => regime >= 0 && regime < troubles.Length ? troubles[(int)regime] : Trouble.None;
        Scan([.. columns, Regime], (row, values) => see(row, values, Of(values[^1])));
    }

    /// <summary>A column of the result, or the one that a formula of them gives.</summary>
    public Column Column(string text) => Survivors(text)?.Column ?? Formula(text).Column;

    /// <summary>Calls back for each row with its number, and its values in the order of the columns.</summary>
    /// <param name="columns">Names or formulas.</param>
    public void Scan(IReadOnlyList<string> columns, Action<long, double[]> see)
    {
        string[] texts = [.. columns.Union(Conditions.Select(condition => condition.Column.Name))];
        ColumnFormula[] formulas = Array.ConvertAll(texts, Formula);
        if (Array.Find(texts, text => Column(text).Type == ColumnType.Text) is { } name)
        {
            throw new InputException($"'{name}' is free text, which cannot be drawn.", "Choose another column.");
        }

        int[] wanted = [.. columns.Select(column => Array.IndexOf(texts, column))];
        (Condition Test, int Column)[] tests =
            [.. Conditions.Select(condition => (condition, Array.IndexOf(texts, condition.Column.Name)))];
        (double[] values, bool any) = (new double[wanted.Length], false);
        foreach (ResultBatch batch in Reader.Read([.. formulas.SelectMany(formula => formula.Reads).Distinct()]))
        {
            token.ThrowIfCancellationRequested();
            double[][] found = Array.ConvertAll(formulas, formula => formula.Evaluate(batch));
            double[][] shown = [.. wanted.Select(i => Survivors(texts[i])?.Values(batch) ?? found[i])];
            for (int row = 0; row < batch.Count; row++)
            {
                bool kept = true;
                foreach ((Condition test, int column) in tests)
                {
                    kept &= test.Holds(found[column][row]);
                }

                for (int i = 0; kept && i < wanted.Length; i++)
                {
                    values[i] = shown[i][row];
                }

                if (kept)
                {
                    any = true;
                    see(batch.Rows[row], values);
                }
            }
        }

        if (!any)
        {
            throw new InputException(
                $"No row has {string.Join(" and ", Conditions)}.", "Give a range, as in --where beta=0.2:0.4.");
        }
    }

    /// <summary>A grid's own cells for one of its axes, and for any other column cells that cover its values.</summary>
    /// <param name="sides">How many sides the picture has, which scattered rows must fill.</param>
    /// <param name="panels">How many panels share the rows.</param>
    public Bins BinsOf(string column, int most, int sides, int panels = 1)
    {
        SweptAxis? axis = Sweep.Axes.FirstOrDefault(axis => axis.Column == column);
        Condition? range = Conditions.FirstOrDefault(c => c.Column.Name == column && c.Low < c.High);
        if (axis is { Values.IsScattered: false })
        {
            var bins = Bins.Of(axis, most);
            return range is null || bins.Listed is not null || (bins.IsLog && range.Low <= 0)
                ? bins
                : bins.Zoomed(
                    bins.Place(range.Low) + bins.Spacing / 2, bins.Place(range.High) - bins.Spacing / 2, most);
        }

        (double least, double greatest, long rows) = (double.PositiveInfinity, double.NegativeInfinity, 0);
        Scan([column], (_, values) =>
            (least, greatest, rows) =
                (double.MinNumber(least, values[0]), double.MaxNumber(greatest, values[0]), rows + 1));
        int count = (int)Math.Clamp(Math.Pow(rows / RowsInCell / panels, 1.0 / sides), 8, Math.Max(8, most / 4));
        return Bins.Over(column, least, greatest, count, axis?.Values.IsLog ?? false);
    }

    /// <summary>The column that tells most: the first verdict that differs between rows, or else a size.</summary>
    public string TellingColumn()
    {
        string[] names = [.. Reader.Columns.Select(column => column.Name)];
        if (Sweep.Lattice is { Column: var refined } && CanEvaluate(refined))
        {
            return refined;
        }

        if (((string[])["extinction_chance", Misfit]).FirstOrDefault(names.Contains) is { } own)
        {
            return own;
        }

        string[] verdicts = [.. ((string[])["extinct", Regime, "first_extinct"]).Where(names.Contains)];
        long[][] counts = [.. verdicts.Select(name => new long[Reader.Column(name).Categories.Count + 1])];
        Scan(verdicts, (_, values) =>
        {
            for (int i = 0; i < values.Length; i++)
            {
                counts[i][double.IsNaN(values[i]) ? ^1 : (int)values[i]]++;
            }
        });
        bool Varies(long[] own) => own[..^1].Count(count => count > Noticeable * own.Sum()) > 1;
        List<string> candidates = [.. verdicts.Where((_, i) => Varies(counts[i]))];
        string state = Sweep.System.States[0].Name;
        long[] regimes = counts.ElementAtOrDefault(Array.IndexOf(verdicts, Regime)) ?? [];
        bool isMostlySteady = regimes.Length > 0 && regimes[(int)Analysis.Regime.Steady] == regimes.Max();
        if (!isMostlySteady)
        {
            candidates.Add($"{state}_amplitude");
        }

        candidates.Add($"{state}_final");
        return candidates.Find(Has) ?? names[^1];
    }

    private ColumnFormula Formula(string text) => ColumnFormula.Parse(text, Reader.Columns);

    /// <summary>A copy that another tool has saved may lack the columns that a formula needs.</summary>
    private bool CanEvaluate(string text)
    {
        try
        {
            Formula(text);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>Null unless the text names the survivors among many species.</summary>
    private SurvivorSets? Survivors(string text)
    {
        Column? stored = Reader.Columns.FirstOrDefault(column => column.Name == text);
        if (stored is not null && SurvivorSets.AreIn(stored) && !survivors.ContainsKey(text))
        {
            survivors[text] = new SurvivorSets(Reader, stored, token);
        }

        return survivors.GetValueOrDefault(text);
    }
}
