using System.Collections.Specialized;
using System.Runtime.InteropServices;
using ParamSweep.Plots;
using ParamSweep.Plots.Drawing;
using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Explorer;

/// <summary>Answers about the whole sweep: a map, the curves along one axis, and the rows of one cell.</summary>
internal sealed class MapAnswers(ResultReader reader, Sweep sweep, string defaultColor, CommandText commands)
{
    private const int MapSide = 640;
    private const int BarColors = 33;

    private readonly Wording wording = new(sweep.Plot);

    public object Map(NameValueCollection query, CancellationToken token)
    {
        View view = Read(query, token);
        Map map = view.MapOf(view.Color);
        List<string> options = ["--x", view.X, "--color", view.Color];
        if (view.Y is not null)
        {
            options.InsertRange(2, ["--y", view.Y]);
        }

        return Answer(view, map, curves: null, options);
    }

    /// <summary>A column of numbers over the strip of regimes, or the states over a strip of categories.</summary>
    public object Curves(NameValueCollection query, CancellationToken token)
    {
        View view = Read(query, token) with { Y = null };
        Column shown = view.Selection.Column(view.Color);
        bool showsStates = shown.Type == ColumnType.Label;
        Map strip = view.MapOf(showsStates || CellCensus.RegimeColumn(reader) is null ? view.Color : "regime");
        CurveColumns[] columns = showsStates ? [.. StateCurves()] : [CurveColumns.Of(view.Color)];
        Curve[] curves;
        if (showsStates)
        {
            curves = Curve.Gather(view.Selection, strip.X, columns);
        }
        else
        {
            string name = wording.Subject(shown, isShare: shown.Type == ColumnType.Flag);
            curves = [Curve.Of(view.Selection, strip.X, view.Color) with { Name = name }];
        }

        // Unless it is told what runs upwards, plot takes a further axis for it.
        bool hasFurtherAxes = view.Selection.FreeAxes.Any(axis => axis.Column != view.X);
        List<string> options = ["--x", view.X];
        if (columns.Length > 0 && (!showsStates || hasFurtherAxes))
        {
            options.AddRange(["--y", columns[0].Middle]);
        }
        else if (view.Color != "regime")
        {
            options.AddRange(["--color", view.Color]);
        }

        return Answer(view, strip, curves, options);
    }

    public object Cell(NameValueCollection query, CancellationToken token)
    {
        View view = Read(query, token);
        view = query["y"] is null ? view with { Y = null } : view;
        return new CellRows(view.Selection, view.MapOf(view.Color), reader.Row(query.Row())).ToAnswer();
    }

    private static byte[] Bytes<T>(T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private static object Bar(Shading shading, string heading)
    {
        var side = new Bins(heading, shading.Low, shading.High, 1) { IsLog = shading.IsLog };
        return new
        {
            colors = Enumerable.Range(0, BarColors)
                .Select(i => shading.Colormap.GetColor(i / (BarColors - 1.0)).ToHex()),
            ends = new[] { $"{side.Value(side.Low):g4}", $"{side.Value(side.High):g4}" },
            side = ChartSide.Of(side, heading, shading.IsWhole),
        };
    }

    private View Read(NameValueCollection query, CancellationToken token)
    {
        var request = new PlotRequest { X = query["x"], Y = query["y"], Where = query.GetValues("where") ?? [] };
        Selection selection = ResultPicture.Select(reader, sweep, request, token);
        (string x, string? y) = ResultPicture.Sides(selection, request);
        return new View(selection, x, y, query["color"] ?? defaultColor)
        {
            Where = request.Where,
            Window = query.Numbers("window", 4),
            IsLog = query["log"] == "true",
        };
    }

    /// <summary>Each state's mean within its range, or its final value where the result has no ranges.</summary>
    private IEnumerable<CurveColumns> StateCurves()
    {
        HashSet<string> stored = [.. reader.Columns.Select(column => column.Name)];
        foreach (string state in sweep.System.States.Take(OrbitAnswers.ShownStates).Select(state => state.Name))
        {
            CurveColumns range = CurveColumns.RangeOf(state) with { Name = wording.Of(state) };
            string final = $"{state}_final";
            if (stored.IsSupersetOf([range.Middle, range.Low, range.High]))
            {
                yield return range;
            }
            else if (stored.Contains(final))
            {
                yield return CurveColumns.Of(final) with { Name = wording.Of(final) };
            }
        }
    }

    private object Answer(View view, Map map, Curve[]? curves, List<string> options)
    {
        var shading = new Shading([map], view.IsLog, wording);
        var census = new CellCensus(view.Selection, map);
        uint[] pixels = [.. Enumerable.Range(0, map.Values.Length).Select(cell => shading.OfCell(cell).ARGB)];
        Bins[] zoomed = view.Window is null ? [] : [.. new[] { map.X, map.Y }.OfType<Bins>()];
        string heading = wording.Subject(map.Color, map.IsShare);
        return new
        {
            x = ChartSide.Of(map.X, wording.Of(map.X.Column)),
            y = map.Y is null ? null : ChartSide.Of(map.Y, wording.Of(map.Y.Column)),
            color = map.Color.Name,
            heading,
            caption = map.Caption,
            log = view.IsLog,
            pixels = Bytes(pixels),
            rows = Bytes(map.Rows),
            values = Bytes(map.Values),
            categories = map.IsCategorical
                ? map.Color.Categories.Select((_, position) => wording.Category(map.Color, position, map.States))
                : null,
            counts = Bytes(census.Counts),
            marks = census.Marked.Select(mark => new { regime = mark.Key, counts = Bytes(mark.Value) }),
            key = shading.Key.Select(item => new { label = item.Label, color = item.Color.ToHex() }),
            bar = shading.HasBar ? Bar(shading, heading) : null,
            curves = curves?.Select((curve, i) =>
                new { curve.Name, curve.Middle, curve.Low, curve.High, color = Palette.Line(i).ToHex() }),
            command = commands.Plot(options, [.. view.Where, .. zoomed.Select(CommandText.Range)], view.IsLog),
        };
    }

    /// <summary>What the page wants to see.</summary>
    private sealed record View(Selection Selection, string X, string? Y, string Color)
    {
        public required IReadOnlyList<string> Where { get; init; }

        /// <summary>The low and high places across, and then up; null when zoomed out.</summary>
        public required double[]? Window { get; init; }

        public required bool IsLog { get; init; }

        public Map MapOf(string color) => ResultPicture.MapOf(Selection, X, Y, color, MapSide, Window);
    }
}
