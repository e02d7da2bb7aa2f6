using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws one column against each axis, side by side on one scale, averaged over the other axes.</summary>
internal static class EffectsPicture
{
    private const int MostPanels = 36;
    private const int MostCells = 80;

    public static Sheet Draw(Selection selection, string column, PlotRequest request)
    {
        bool isShare = ColumnFormula.ParseNumeric(column, selection.Reader.Columns).Column.Type == ColumnType.Flag;
        SweptAxis[] axes = [.. selection.FreeAxes];
        if (axes.Length is 0 or > MostPanels)
        {
            throw new InputException(
                $"--each-parameter draws 1 to {MostPanels} axes, and {axes.Length} vary here.",
                "Draw one with --x, or rank them with `paramsweep sensitivity`.");
        }

        Selection rows = selection.Coarse();
        Bins[] sides = [.. axes.Select(axis => Side(rows, axis))];
        Curve[] curves = [.. sides.Select(side => Curve.Of(rows, side, column))];
        string subject = new Wording(request).Subject(rows.Column(column), isShare);
        int across = Sheet.ColumnsFor(sides.Length);
        int down = (sides.Length + across - 1) / across;
        var sheet = new Sheet($"{rows.Sweep.Name}: {subject}", Math.Max(625, 250 * across), 60 + 200 * down, request)
        {
            Caption = string.Join(", ", rows.Conditions.Select(condition => $"{condition}")
                .Append($"{(column == Selection.Misfit ? "least" : "mean")} over the other axes")),
            HasKeyBelow = true,
        };
        Bins height = CurvePicture.CoveringValues(
            subject, curves.SelectMany(curve => curve.Low.Concat(curve.High)), request.Log);
        foreach ((Panel panel, Bins side, Curve curve) in sheet.Add(sides.Length, across).Zip(sides, curves))
        {
            panel.X = side;
            panel.Y = RegimeStrip.WithRoom(height, rows, down);
            CurvePicture.Trace(panel, curve, Palette.Line(0), name: "", bandName: "range");
            RegimeStrip.Draw(sheet, panel, rows, height.High);
        }

        return sheet;
    }

    /// <summary>A refined axis has a cell for each value of the coarse grid.</summary>
    private static Bins Side(Selection selection, SweptAxis axis)
    {
        if (selection.Sweep.Lattice is not { } lattice || !axis.Values.IsRange)
        {
            return selection.BinsOf(axis.Column, MostCells, sides: 2);
        }

        var fine = Bins.Of(axis, 1);
        double margin = fine.Spacing * ((1 << lattice.Levels) - 1) / 2;
        long values = ((axis.Values.Count - 1) >> lattice.Levels) + 1;
        int cells = (int)Math.Min(values, MostCells);
        return fine with { Low = fine.Low - margin, High = fine.High + margin, Count = cells };
    }
}
