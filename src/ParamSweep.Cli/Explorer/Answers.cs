using System.Collections.Specialized;
using System.Globalization;
using System.Runtime.InteropServices;
using ParamSweep.Plots;
using ParamSweep.Plots.Drawing;
using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Studies;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Cli.Explorer;

/// <summary>What the page asks of a result. Every answer's size and work are bounded.</summary>
internal sealed class Answers
{
    private const int MapSide = 640;
    private const int OrbitPoints = 6000;
    private const int ShownStates = 12;
    private const int MostSliders = 24;

    /// <summary>An orbit is cut short after this many steps of a model of one state, and fewer of a larger.</summary>
    private const long OrbitSteps = 10_000_000;

    private readonly ResultReader reader;
    private readonly Sweep sweep;
    private readonly Replay asStored;
    private readonly Task<Replay> withSliders;
    private readonly (string Key, double Value)[] constants;
    private readonly string defaultColor;
    private readonly (string X, string? Y) sides;

    /// <param name="results">The path of a whole result.</param>
    public Answers(string results, CancellationToken token)
    {
        reader = ResultReader.Open(results);
        sweep = reader.Sweep();
        constants = [.. sweep.Constants.Take(MostSliders)];

        // A second kernel takes the fixed parameters as inputs too, so that their sliders need no compiling.
        string[] asAxes = [.. constants.Select(constant => AsAxis(constant.Key, constant.Value))];
        withSliders = Task.Run(() => new Replay(reader.Sweep(asAxes)));
        asStored = new Replay(sweep);
        Selection all = ResultPicture.Select(reader, sweep, new PlotRequest(), token);
        sides = ResultPicture.Sides(all, new PlotRequest());
        defaultColor = all.TellingColumn();
    }

    public object About() => new
    {
        name = sweep.Name,
        rows = reader.RowCount,
        color = defaultColor,
        sides = new[] { sides.X, sides.Y },
        columns = reader.Columns.Where(column => column.Type != ColumnType.Text).Select(column => column.Name)
            .Union([defaultColor]),
        states = sweep.System.States.Take(ShownStates).Select(state => state.Name),
        axes = sweep.Axes.Where(axis => axis.Values.IsScattered || axis.Values.Count > 1).Select(axis => new
        {
            name = axis.Column,
            low = axis.Values.Range.Low,
            high = axis.Values.Range.High,
            log = axis.Values.IsLog,
            slices = Slices(axis),
        }),
        constants = constants.Select(constant => new
        {
            name = ColumnOf(constant.Key),
            value = constant.Value,
            low = SliderRange(constant.Value).Low,
            high = SliderRange(constant.Value).High,
        }),
    };

    public object Map(NameValueCollection query, CancellationToken token)
    {
        var request = new PlotRequest { X = query["x"], Y = query["y"], Where = query.GetValues("where") ?? [] };
        Selection selection = ResultPicture.Select(reader, sweep, request, token);
        (string x, string? y) = ResultPicture.Sides(selection, request);
        double[]? window = query["window"]?.Split(',').Select(Number).ToArray();
        Map map = ResultPicture.MapOf(
            selection, x, y, query["color"] ?? defaultColor, MapSide, window?.Length == 4 ? window : null);
        var shading = new Shading(map, query["log"] == "true");
        uint[] pixels = [.. Enumerable.Range(0, map.Values.Length).Select(cell => shading.OfCell(cell).ARGB)];
        return new
        {
            x = Side(map.X),
            y = map.Y is null ? null : Side(map.Y),
            caption = map.Caption,
            pixels = MemoryMarshal.AsBytes(pixels.AsSpan()).ToArray(),
            rows = MemoryMarshal.AsBytes(map.Rows.AsSpan()).ToArray(),
            key = shading.Key.Select(item => new { label = item.Label, color = item.Color.ToHex() }),
            bar = map.IsCategorical ? null : new
            {
                colors = Enumerable.Range(0, 11).Select(i => shading.Colormap.GetColor(i / 10.0).ToHex()),
                ends = new[] { shading.Low, shading.High }.Select(
                    end => $"{(shading.IsLog ? Math.Pow(10, end) : end):g4}"),
            },
        };
    }

    public object Row(NameValueCollection query)
    {
        ResultBatch row = Stored(query);
        return row.Columns.Select((column, i) => new[] { column.Name, CellText(row, i) });
    }

    public object Orbit(NameValueCollection query, CancellationToken token)
    {
        Dictionary<string, double> moved = [];
        foreach (string[] pair in (query.GetValues("set") ?? []).Select(setting => setting.Split('=', 2)))
        {
            moved[pair[0]] = Number(pair[^1]);
        }

        Replay replay = moved.Keys.Except(sweep.Axes.Select(axis => axis.Column)).Any()
            ? withSliders.GetAwaiter().GetResult()
            : asStored;
        double[] inputs = Replay.InputsOf(replay.Sweep, Stored(query));
        string[] names = [.. replay.Sweep.Axes.Select(axis => axis.Column)];
        foreach ((string name, double value) in constants.Select(c => (ColumnOf(c.Key), c.Value))
            .Concat(moved.Select(m => (m.Key, m.Value))))
        {
            int input = Array.IndexOf(names, name);
            if (input >= 0)
            {
                inputs[input] = value;
            }
        }

        var orbit = Studies.Orbit.Drawn(replay, inputs, OrbitPoints, OrbitSteps / sweep.System.States.Count, token);
        var portrait = Portrait.Of(replay.Sweep, inputs, [orbit]);
        Bins height = CurvePicture.Covering("", orbit.States.Take(ShownStates).SelectMany(series => series), false);
        return new
        {
            inputs = names.Zip(inputs).ToDictionary(),
            outcome = Labels.Of(orbit.Outcome),
            times = orbit.Times.Select(sweep.Time.OnClock),
            states = orbit.States.Take(ShownStates),
            colors = Enumerable.Range(0, ShownStates).Select(i => Palette.Line(i).ToHex()),
            time = Side(new Bins("time", sweep.Time.Start, sweep.Time.OnClock(Math.Max(1e-300, orbit.Times[^1])), 1)),
            height = Side(height),
            plane = sweep.System.States.Take(2)
                .Select((state, i) => Side(new Bins(state.Name, portrait.Low[i], portrait.High[i], 1))),
            points = portrait.Points.Select(point => new { state = point.State, stable = point.Spectrum?.Real < 0 }),
            nullclines = portrait.Nullclines,
        };
    }

    private static string CellText(ResultBatch row, int column)
    {
        if (row.Texts[column]?[0] is { } text)
        {
            return text;
        }

        double value = row.Values[column][0];
        if (double.IsNaN(value))
        {
            return "null";
        }

        IReadOnlyList<string> categories = row.Columns[column].Categories;
        return categories.Count > 0 ? categories[(int)value] : $"{value:g7}";
    }

    /// <summary>The setting that turns a fixed value into an axis over its slider's range.</summary>
    private static string AsAxis(string key, double value)
    {
        (double low, double high) = SliderRange(value);
        return string.Create(CultureInfo.InvariantCulture, $"{key}={low}:{high}:1");
    }

    private static (double Low, double High) SliderRange(double value) =>
        value == 0 ? (0, 1) : (Math.Min(0, 2 * value), Math.Max(0, 2 * value));

    private static string ColumnOf(string key) =>
        key.Split('.', 2) is ["initial", var state] ? $"{state}_initial" : key.Split('.', 2)[1];

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
            ? number
            : throw new InputException($"'{text}' is not a number.", "Give a finite one.");

    private static object Side(Bins side) => new
    {
        name = side.Column,
        side.Low,
        side.High,
        side.Count,
        ticks = Ticks.Of(side).Select(tick => new { tick.Place, tick.Label }),
    };

    /// <summary>Some values of a grid's axis, or equal parts of a scattered one, as conditions take them.</summary>
    private static IEnumerable<string> Slices(SweptAxis axis)
    {
        Axis values = axis.Values;
        var parts = Bins.Over("", values.Range.Low, values.Range.High, 8, values.IsLog);
        return values.IsScattered
            ? Enumerable.Range(0, parts.Count).Select(i =>
                $"{parts.Value(parts.Low + i * parts.Width):g4}:{parts.Value(parts.Low + (i + 1) * parts.Width):g4}")
            : Enumerable.Sequence(0, values.Count - 1, 1 + values.Count / 200).Select(i => $"{values[i]:g9}");
    }

    private ResultBatch Stored(NameValueCollection query) =>
        reader.Row(long.TryParse(query["row"], out long row) && row < long.MaxValue ? row : -1);
}
