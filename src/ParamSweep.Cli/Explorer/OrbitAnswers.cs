using System.Collections.Specialized;
using ParamSweep.Plots.Drawing;
using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Explorer;

/// <summary>Answers about one row, which the user may have moved: its orbit with its table, and its CSV.</summary>
internal sealed class OrbitAnswers(ResultReader reader, Sweep sweep, Sliders sliders, CommandText commands)
{
    public const int ShownStates = 12;

    private const int OrbitPoints = 12_000;

    /// <summary>The times in a zoomed stretch, a few for each pixel.</summary>
    private const int DetailPoints = 2001;

    /// <summary>An orbit is cut short after this many steps of a model of one state, and fewer of a larger.</summary>
    private const long OrbitSteps = 10_000_000;

    private readonly Wording wording = new(sweep.Plot);

    public object Orbit(NameValueCollection query, CancellationToken token)
    {
        ResultBatch stored = reader.Row(query.Row());
        Dictionary<string, double> moved = query.Moved();
        (PointSolver solver, double[] inputs) = sliders.Move(stored, moved);
        long mostSteps = OrbitSteps / sweep.System.States.Count;
        var orbit = Studies.Orbit.Drawn(solver.Replay, inputs, OrbitPoints, mostSteps, token);
        var portrait = Portrait.Of(solver.Sweep, inputs, [orbit]);
        ResultBatch row = moved.Count == 0 ? stored : solver.Solve(stored.Rows[0], inputs, token);
        double[]? stretch = Stretch(query);
        List<double>[] shown = [.. orbit.States.Take(ShownStates)];
        return new
        {
            inputs = InputsByName(solver.Sweep, inputs, moved),
            outcome = Labels.Of(orbit.Outcome),
            verdict = RowTable.Verdict(row),
            table = RowTable.VerdictFirst(row, sliders.Constants.Select(constant => constant.Name).Except(moved.Keys)),
            times = orbit.Times.Select(sweep.Time.OnClock),
            states = shown,
            labels = sweep.System.States.Take(ShownStates).Select(state => wording.Of(state.Name)),
            detail = stretch is null ? null : Detail(solver, inputs, stretch, token),
            colors = Enumerable.Range(0, ShownStates).Select(i => Palette.Line(i).ToHex()),
            time = ChartSide.Of("time", sweep.Time.Start, sweep.Time.OnClock(Length(orbit)), wording),
            height = ChartSide.Of(CurvePicture.Covering("", shown.SelectMany(series => series), false), ""),
            plane = sweep.System.States.Take(2)
                .Select((state, i) => ChartSide.Of(state.Name, portrait.Low[i], portrait.High[i], wording)),
            points = portrait.Points.Select(point => new
            {
                state = point.State,
                stable = point.Spectrum?.Real < 0,
                stability = point.Spectrum is { } spectrum ? Labels.Of(spectrum.Stability) : "unclassified",
            }),
            nullclines = portrait.Nullclines,
            command = Command(stored.Rows[0], moved, stretch),
        };
    }

    /// <summary>The table that the orbit's command writes.</summary>
    public object Csv(NameValueCollection query, CancellationToken token)
    {
        (PointSolver solver, double[] inputs) = sliders.Move(reader.Row(query.Row()), query.Moved());
        RowCourse course = solver.Replay.CourseOf(inputs, token);
        double[] times = Stretch(query) is { } stretch ? ElapsedTimes(stretch) : SampleTimes.Default(course.End);
        var series = new TimeSeries(solver.Sweep, inputs, Studies.Orbit.At(course, times, token));
        using var text = new StringWriter();
        TimeSeries.ToTable(series).WriteCsv(text);
        return new { csv = text.ToString() };
    }

    private static string TimesText(double[] stretch) => $"{stretch[0]}:{stretch[1]}:{DetailPoints}";

    private static Dictionary<string, double> InputsByName(
        Sweep solved, double[] inputs, Dictionary<string, double> moved)
    {
        var byName = new Dictionary<string, double>(moved);
        foreach ((int input, SweptAxis axis) in solved.Axes.Index())
        {
            byName[axis.Column] = inputs[input];
        }

        return byName;
    }

    /// <summary>An orbit that ends as it starts is drawn over the time that it might have had.</summary>
    private double Length(Orbit orbit) => orbit.Times[^1] > 0 ? orbit.Times[^1] : sweep.Time.End;

    /// <summary>The first and last times that the user has zoomed to; null when zoomed out.</summary>
    private double[]? Stretch(NameValueCollection query)
    {
        double end = sweep.Time.OnClock(sweep.Time.End);
        return query.Numbers("time", 2)?.Select(time => Math.Clamp(time, sweep.Time.Start, end)).Order().ToArray();
    }

    private double[] ElapsedTimes(double[] stretch) =>
        SampleTimes.Elapsed(SampleTimes.Parse(TimesText(stretch), sweep.Time), sweep.Time);

    private object Detail(PointSolver solver, double[] inputs, double[] stretch, CancellationToken token)
    {
        var detail = Studies.Orbit.At(solver.Replay, inputs, ElapsedTimes(stretch), token);
        return new
        {
            time = ChartSide.Of("time", stretch[0], stretch[1], wording),
            times = detail.Times.Select(sweep.Time.OnClock),
            states = detail.States.Take(ShownStates),
        };
    }

    /// <summary>Null if <c>--set</c> cannot make the changes, as to the last axis of a refined sweep.</summary>
    private string? Command(long row, Dictionary<string, double> moved, double[]? stretch)
    {
        string[] settings = sliders.Settings(moved);
        try
        {
            _ = settings.Length > 0 ? reader.Sweep(settings) : sweep;
        }
        catch (InputException)
        {
            return null;
        }

        return commands.Simulate(row, settings, stretch is null ? null : TimesText(stretch));
    }
}
