using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Sweeps;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws one column against each axis, side by side on one scale, averaged over the other axes.</summary>
internal static class EffectsPicture
{
    private const int MostPanels = 36;
    private const int MostCells = 80;

    public static Sheet Draw(Selection selection, string column, bool log)
    {
        bool isShare = ColumnFormula.ParseNumeric(column, selection.Reader.Columns).Column.Type == ColumnType.Flag;
        SweptAxis[] axes = [.. selection.FreeAxes];
        if (axes.Length is 0 or > MostPanels)
        {
            throw new InputException(
                $"--each-parameter draws 1 to {MostPanels} axes, and {axes.Length} vary here.",
                "Draw one with --x, or rank them with `paramsweep sensitivity`.");
        }

        // Refined points crowd along boundaries, so only the coarse grid gives a fair mean.
        if (selection.Sweep.Lattice is not null)
        {
            selection = selection.With([.. selection.Conditions, new Condition(selection.Column("level"), 0, 0)]);
        }

        Bins[] sides = [.. axes.Select(axis => Side(selection, axis))];
        Curve[] curves =
            [.. sides.Select(side => Curve.Gather(selection, side, [[column, column, column, column]])[0])];
        if (isShare)
        {
            curves = [.. curves.Select(curve => curve with { Low = curve.Middle, High = curve.Middle })];
        }

        string slice = selection.Conditions.Count > 0 ? $" ({string.Join(", ", selection.Conditions)})" : "";
        string subject = isShare ? $"share of rows with {column}" : $"mean {column}, within least and greatest";
        return Panels($"{selection.Sweep.Name}: {subject}{slice}", isShare ? "share" : column, sides, curves, log);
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

    private static Sheet Panels(string heading, string label, Bins[] sides, Curve[] curves, bool log)
    {
        double Level(double value) => log ? Math.Log10(value) : value;
        Bins height = CurvePicture.Covering(
            label, curves.SelectMany(curve => curve.Low.Concat(curve.Middle).Concat(curve.High)).Select(Level), log);
        int across = sides.Length <= 3 ? sides.Length : (int)Math.Ceiling(Math.Sqrt(sides.Length));
        int down = (sides.Length + across - 1) / across;
        var sheet = new Sheet(heading, Math.Max(1000, 450 * across), 100 + 340 * down);
        for (int i = 0; i < sides.Length; i++)
        {
            (int row, int place) = Math.DivRem(i, across);
            Plot plot =
                sheet.Add((double)place / across, (place + 1.0) / across, (double)row / down, (row + 1.0) / down);
            CurvePicture.Trace(plot, sides[i], curves[i], Level, Palette.Line(0), named: false);
            Sheet.Span(plot.Axes.Bottom, sides[i]);
            Sheet.Span(plot.Axes.Left, place == 0 ? height : height with { Column = "" });
        }

        return sheet;
    }
}
