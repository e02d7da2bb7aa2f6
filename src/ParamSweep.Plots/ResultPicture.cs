using ParamSweep.Plots.Drawing;
using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Plots;

/// <summary>Chooses the picture that suits a result and a request.</summary>
internal static class ResultPicture
{
    /// <summary>A curve that spans this many powers of ten is drawn logarithmically unasked.</summary>
    private const double WideDecades = 6;

    public static Sheet Draw(ResultReader reader, PlotRequest request, CancellationToken token)
    {
        Selection selection = Select(reader, reader.Sweep(), request, token);
        if (request.EachParameter)
        {
            return request is { Y: { } column, X: null, Color: null, Orbits: false }
                ? EffectsPicture.Draw(selection, column, request.Log)
                : throw new InputException(
                    "--each-parameter draws one column against every parameter.",
                    "Name it with --y, and leave out --x, --color and --orbits.");
        }

        (string x, string? y) = Sides(selection, request);
        bool IsAxis(string? name) => selection.Sweep.Varying.Any(value => value.Column == name);
        string name = selection.Sweep.Name;
        string slice = selection.Conditions.Count > 0 ? $" ({string.Join(", ", selection.Conditions)})" : "";
        if (request.Orbits)
        {
            return Orbits(
                selection, x, request.Y ?? request.Color, request.Log, $"{name}: orbit diagram{slice}", token);
        }

        // A finding on the upright axis, with nothing to colour by, is a curve.
        (y, string? color) = y is not null && !IsAxis(y) && request.Color is null ? (null, y) : (y, request.Color);
        if (y is not null || (color is not null && selection.Column(color).Type == ColumnType.Label))
        {
            Map map = MapOf(selection, x, y, color ?? selection.TellingColumn(), MapPicture.Side);
            return MapPicture.Draw(map, name, request.Log || (color is null && map.Color.Name == "misfit"));
        }

        // A copy that another tool has saved may lack any column.
        bool Has(string column) => reader.Columns.Any(known => known.Name == column);
        bool HasRange(string state) => Has($"{state}_mean") && Has($"{state}_min") && Has($"{state}_max");
        string[] all = [.. selection.Sweep.System.States.Select(state => state.Name)];
        bool ranged = all.Any(HasRange);
        string[] states = [.. all.Where(state => ranged ? HasRange(state) : Has($"{state}_final"))];
        bool replicated = selection.Sweep.Replicates > 1 && selection.Sweep.Extinction is not null && Has("extinct");
        color ??= replicated && reader.Metadata.Digest is null ? "extinct" : null;
        color ??= reader.Metadata.Digest is not null || states.Length == 0 ? selection.TellingColumn() : null;
        bool share = color is not null && selection.Column(color).Type == ColumnType.Flag;
        Bins side = selection.BinsOf(x, MapPicture.Side, 1);
        Curve[] curves = Curve.Gather(selection, side, color is not null
            ? [[share ? $"share {color}" : color, color, color, color]]
            : [.. states.Select(s => ranged ? new[] { s, $"{s}_mean", $"{s}_min", $"{s}_max" }
                : [s, $"{s}_final", $"{s}_final", $"{s}_final"])]);
        curves = share ? [curves[0] with { Low = curves[0].Middle, High = curves[0].Middle }] : curves;
        return CurvePicture.Draw(
            $"{name}: {color ?? (ranged ? "mean, within least and greatest" : "final values")}{slice}", side, curves,
            request.Log || Array.TrueForAll(curves, IsWide));
    }

    public static Selection Select(ResultReader reader, Sweep sweep, PlotRequest request, CancellationToken token) =>
        new(reader, sweep, request.Where.Select(text => Condition.Parse(text, reader, sweep)), token);

    /// <summary>What is asked for, or else the two free axes with the most values, in the order written.</summary>
    public static (string X, string? Y) Sides(Selection selection, PlotRequest request)
    {
        foreach (string asked in new[] { request.X, request.Orbits ? null : request.Y }.OfType<string>())
        {
            if (selection.Column(asked).Type == ColumnType.Label
                && (asked == request.X || request.Color is not null))
            {
                throw new InputException($"'{asked}' holds categories, which have no order.", "Give it as --color.");
            }
        }

        if (request.X is not null && request.X == request.Y)
        {
            throw new InputException($"Both sides are '{request.X}'.", "Give another column for one of them.");
        }

        string[] given = [.. new[] { request.X, request.Y }.OfType<string>()];
        SweptAxis[] free = [.. selection.FreeAxes.Where(axis => !given.Contains(axis.Column))];
        var rest = new Queue<string>(free.Intersect(free
            .OrderByDescending(axis => axis.Values.IsScattered ? long.MaxValue : axis.Values.Count)
                .Take(2 - given.Length))
            .Select(axis => axis.Column));
        string x = request.X ?? (rest.TryDequeue(out string? first) ? first : throw new InputException(
            "No axis is left to draw along.", "Sweep a parameter, or draw one point with `paramsweep simulate`."));
        return (x, request.Y ?? (rest.TryDequeue(out string? second) ? second : null));
    }

    public static Map MapOf(Selection selection, string x, string? y, string color, int side, double[]? window = null)
    {
        int most = Map.Side(selection.Column(color), side);
        Bins Along(string column, int at)
        {
            Bins bins = selection.BinsOf(column, most, y is null ? 1 : 2);
            return window is null ? bins : bins.Zoomed(window[at], window[at + 1], most);
        }

        return new Map(selection, Along(x, 0), y is null ? null : Along(y, 2), color);
    }

    private static bool IsWide(Curve curve) => !curve.Low.Any(value => value <= 0)
        && curve.Middle.Where(double.IsFinite).Select(Math.Log10).Order().ToArray() is [_, ..] levels
        && levels[^1] - levels[levels.Length / 2] > WideDecades / 2 && levels[^1] - levels[0] > WideDecades;

    private static Sheet Orbits(
        Selection selection, string x, string? state, bool log, string heading, CancellationToken token)
    {
        List<string> states = [.. selection.Sweep.System.States.Select(each => each.Name)];
        if (selection.FreeAxes.FirstOrDefault(axis => axis.Column != x) is { } further)
        {
            throw new InputException(
                $"An orbit diagram has one axis, and {further.Column} varies too.",
                $"Slice it, as in --where {further.Column}={further.Values.Middle}.");
        }

        int index = state is null ? 0 : states.IndexOf(state);
        Bins side = index >= 0
            ? selection.BinsOf(x, MapPicture.Side, 1)
            : throw new InputException($"'{state}' is not a state.", Suggestion.Remedy(state!, states));
        return CurvePicture.DrawPeaks(heading, side, states[index], Peaks.Gather(selection, side, index, token), log);
    }
}
