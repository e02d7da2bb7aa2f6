using ParamSweep.Plots.Drawing;
using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Plots;

/// <summary>Chooses the picture that suits a result and a request.</summary>
internal static class ResultPicture
{
    public static Sheet Draw(ResultReader reader, PlotRequest request, CancellationToken token)
    {
        Selection selection = Select(reader, reader.Sweep(), request, token);
        if (request.EachParameter)
        {
            return request is { Y: { } column, X: null, Color: null, IsOrbitDiagram: false, Facet: null, Contours: [] }
                ? EffectsPicture.Draw(selection, column, request)
                : throw new InputException(
                    "--each-parameter draws one column against every parameter.",
                    "Name it with --y, and leave out --x, --color, --orbits, --facet and --contour.");
        }

        Facet[] facets = Facet.Of(selection, request.Facet);
        (string x, string? y) = Sides(selection, request);
        if (request.IsOrbitDiagram)
        {
            return DrawOrbits(selection, facets, x, request, token);
        }

        // A finding on the upright axis, with nothing to colour by, is a curve.
        string? color = request.Color;
        if (y is not null && color is null && selection.Sweep.Varying.All(value => value.Column != y))
        {
            color = y;
            y = null;
        }

        bool isMap = y is not null || (color is not null && selection.Column(color).Type == ColumnType.Label);
        return isMap
            ? DrawMap(selection, facets, x, y, color, request)
            : DrawCurves(selection, facets, x, color, request);
    }

    public static Selection Select(ResultReader reader, Sweep sweep, PlotRequest request, CancellationToken token) =>
        new(reader, sweep, request.Where.Select(text => Condition.Parse(text, reader, sweep)), token);

    /// <summary>What is asked for, or else the two free axes with the most values, in the order written.</summary>
    public static (string X, string? Y) Sides(Selection selection, PlotRequest request)
    {
        RefuseMeaninglessSides(selection, request);
        string[] given = [.. new[] { request.X, request.Y }.OfType<string>()];
        SweptAxis[] free =
            [.. selection.FreeAxes.Where(axis => !given.Contains(axis.Column) && axis.Column != request.Facet)];
        IEnumerable<SweptAxis> longest = free
            .OrderByDescending(axis => axis.Values.IsScattered ? long.MaxValue : axis.Values.Count)
            .Take(2 - given.Length);
        var rest = new Queue<string>(free.Intersect(longest).Select(axis => axis.Column));
        string? Next() => rest.TryDequeue(out string? column) ? column : null;
        string x = request.X ?? Next() ?? throw new InputException(
            "No axis is left to draw along.", "Sweep a parameter, or draw one point with `paramsweep simulate`.");
        return (x, request.Y ?? Next());
    }

    /// <param name="window">The least and greatest places along each side; null for all.</param>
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

    private static void RefuseMeaninglessSides(Selection selection, PlotRequest request)
    {
        foreach (string asked in new[] { request.X, request.IsOrbitDiagram ? null : request.Y }.OfType<string>())
        {
            if (selection.Column(asked).Type == ColumnType.Label && (asked == request.X || request.Color is not null))
            {
                throw new InputException($"'{asked}' holds categories, which have no order.", "Give it as --color.");
            }

            if (asked == request.Facet)
            {
                throw new InputException($"'{asked}' is both a side and the facets.", "Give another axis for one.");
            }
        }

        if (request.X is not null && request.X == request.Y)
        {
            throw new InputException($"Both sides are '{request.X}'.", "Give another column for one of them.");
        }
    }

    private static Sheet DrawMap(Selection all, Facet[] facets, string x, string? y, string? asked, PlotRequest request)
    {
        string color = asked ?? all.TellingColumn();
        int most = Map.Side(all.Column(color), Panel.MostCells / Sheet.ColumnsFor(facets.Length));
        int sides = y is null ? 1 : 2;
        Bins across = all.BinsOf(x, most, sides, facets.Length);
        Bins? up = y is null ? null : all.BinsOf(y, most, sides, facets.Length);
        Map[] maps = [.. facets.Select(facet => new Map(facet.Rows, across, up, color))];
        bool log = request.Log || (asked is null && color == Selection.Misfit);
        return MapPicture.Draw(facets, maps, request with { Log = log });
    }

    private static Sheet DrawCurves(Selection all, Facet[] facets, string x, string? column, PlotRequest request)
    {
        Bins side = all.BinsOf(x, Panel.MostCells, sides: 1, facets.Length);
        CurveColumns[] states = StateColumns(all);
        if (all.Reader.Metadata.Digest is not null || states.Length == 0)
        {
            column ??= all.TellingColumn();
        }
        else if (all.Sweep.Replicates > 1 && all.Sweep.Extinction is not null && all.Has("extinct"))
        {
            column ??= "extinct";
        }

        return column is null
            ? CurvePicture.DrawStates(all, facets, side, states, request)
            : CurvePicture.DrawColumn(all, facets, side, column, request);
    }

    /// <summary>The states' ranges, or else their final values. A copy that another tool saved may lack any.</summary>
    private static CurveColumns[] StateColumns(Selection selection)
    {
        string[] states = [.. selection.Sweep.System.States.Select(state => state.Name)];
        bool IsStored(CurveColumns each) => new[] { each.Middle, each.Low, each.High }.All(selection.Has);
        CurveColumns[] ranges = [.. states.Select(CurveColumns.RangeOf).Where(IsStored)];
        return ranges.Length > 0
            ? ranges
            : [.. states.Select(s => CurveColumns.Of($"{s}_final") with { Name = s }).Where(IsStored)];
    }

    private static Sheet DrawOrbits(
        Selection all, Facet[] facets, string x, PlotRequest request, CancellationToken token)
    {
        if (facets[0].Rows.FreeAxes.FirstOrDefault(axis => axis.Column != x) is { } further)
        {
            throw new InputException(
                $"An orbit diagram has one axis, and {further.Column} varies too.",
                $"Slice it, as in --where {further.Column}={further.Values.Middle}.");
        }

        List<string> states = [.. all.Sweep.System.States.Select(each => each.Name)];
        string state = request.Y ?? request.Color ?? states[0];
        return states.Contains(state)
            ? OrbitDiagram.Draw(all, facets, all.BinsOf(x, Panel.MostCells, 1), states.IndexOf(state), request, token)
            : throw new InputException($"'{state}' is not a state.", Suggestion.Remedy(state, states));
    }
}
