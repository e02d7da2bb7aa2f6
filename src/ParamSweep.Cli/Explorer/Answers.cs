using System.Collections.Specialized;
using ParamSweep.Plots;
using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Cli.Explorer;

/// <summary>What the page asks of a result. Every answer's size and work are bounded.</summary>
internal sealed class Answers
{
    /// <summary>A menu offers at most this many of a grid's values, or this many parts of a scattered axis.</summary>
    private const int MostSlices = 200, ScatteredSlices = 8;

    private readonly ResultReader reader;
    private readonly Sweep sweep;
    private readonly Sliders sliders;
    private readonly string? plannedColor;
    private readonly string defaultColor;
    private readonly (string X, string? Y) sides;

    /// <param name="results">The path of a whole result.</param>
    public Answers(string results, CancellationToken token)
    {
        reader = ResultReader.Open(results);
        sweep = reader.Sweep();
        sliders = new Sliders(reader, sweep);
        Selection all = ResultPicture.Select(reader, sweep, new PlotRequest(), token);
        sides = ResultPicture.Sides(all, new PlotRequest { X = IfAxis(sweep.Plot.X), Y = IfAxis(sweep.Plot.Y) });
        plannedColor = PlannedColor(all);
        defaultColor = plannedColor ?? all.TellingColumn();

        var commands = new CommandText(results);
        Maps = new MapAnswers(reader, sweep, defaultColor, commands);
        Orbits = new OrbitAnswers(reader, sweep, sliders, commands);
    }

    public MapAnswers Maps { get; }

    public OrbitAnswers Orbits { get; }

    public object About() => new
    {
        name = sweep.Name,
        rows = reader.RowCount,
        color = defaultColor,
        curveColor = plannedColor ?? CurveColor(),
        log = plannedColor is not null && sweep.Plot.Log,
        sides = new[] { sides.X, sides.Y },
        columns = reader.Columns
            .Where(column => column.Type != ColumnType.Text || SurvivingColumn.Is(column))
            .Select(column => column.Name)
            .Union([defaultColor]),
        states = sweep.System.States.Take(OrbitAnswers.ShownStates).Select(state => state.Name),
        axes = sweep.Axes.Where(axis => axis.Values.IsScattered || axis.Values.Count > 1).Select(axis => new
        {
            name = axis.Column,
            low = axis.Values.Range.Low,
            high = axis.Values.Range.High,
            log = axis.Values.IsLog,
            slices = Slices(axis.Values),
        }),
        constants = sliders.Constants,
    };

    public object Row(NameValueCollection query) => RowTable.AsStored(reader.Row(query.Row()));

    /// <summary>Some values of a grid's axis, or equal parts of a scattered one, as conditions take them.</summary>
    private static IEnumerable<string> Slices(Axis values)
    {
        if (!values.IsScattered)
        {
            long every = 1 + (values.Count - 1) / MostSlices;
            return Enumerable.Sequence(0, values.Count - 1, every).Select(i => $"{values[i]:g9}");
        }

        var parts = Bins.Over("", values.Range.Low, values.Range.High, ScatteredSlices, values.IsLog);
        return Enumerable.Range(0, parts.Count).Select(i => $"{parts.Edge(i):g4}:{parts.Edge(i + 1):g4}");
    }

    private string? IfAxis(string? name) => sweep.Axes.Any(axis => axis.Column == name) ? name : null;

    /// <summary>The column that the sweep's [plot] shows; null if it names none that this result can give.</summary>
    private string? PlannedColor(Selection all)
    {
        string? planned = sweep.Plot.Color ?? (IfAxis(sweep.Plot.Y) is null ? sweep.Plot.Y : null);
        try
        {
            return planned is null || all.Column(planned).Type == ColumnType.Text ? null : planned;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>One axis shows the states over their regimes, unless a risk or a misfit is the point.</summary>
    private string CurveColor()
    {
        bool isThePoint = defaultColor == "misfit" || (defaultColor == "extinct" && sweep.Replicates > 1);
        return isThePoint || CellCensus.RegimeColumn(reader) is null ? defaultColor : "regime";
    }
}
