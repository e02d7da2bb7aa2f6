using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>The regimes along one axis, as a strip over a panel. A cell is shared out among its rows.</summary>
internal static class RegimeStrip
{
    /// <summary>The strip's height, as a share of the rest of the panel's.</summary>
    private const double Share = 0.09;

    /// <summary>Every regime that occurs in a cell has at least one of this many layers.</summary>
    private const int Layers = 12;

    /// <summary>A panel's upright side, with room for the strip.</summary>
    /// <param name="panels">How many panels stand one over another, which makes each one lower.</param>
    public static Bins WithRoom(Bins side, Selection rows, int panels = 1) => rows.Has("regime")
        ? side with { High = side.High + Share * Math.Sqrt(panels) / 1.5 * (side.High - side.Low) }
        : side;

    /// <summary>Draws the strip from a height to the panel's top, and names its regimes in the key.</summary>
    public static void Draw(Sheet sheet, Panel panel, Selection rows, double bottom)
    {
        if (!rows.Has("regime"))
        {
            return;
        }

        Bins x = panel.X;
        Column column = rows.Column("regime");
        int[][] counts = [.. Enumerable.Range(0, x.Count).Select(_ => new int[column.Categories.Count])];
        rows.Scan([x.Column, column.Name], (_, values) =>
        {
            if (x.CellOf(values[0]) is >= 0 and var cell && !double.IsNaN(values[1]))
            {
                counts[cell][(int)values[1]]++;
            }
        });
        Color[] colors = [.. Enumerable.Range(0, column.Categories.Count).Select(i => Palette.Of(column, i))];
        int[][] stacks = Array.ConvertAll(counts, Stack);
        Color ColorOf(int cell) =>
            stacks[cell % x.Count] is [_, ..] stack ? colors[stack[cell / x.Count]] : Colors.White;
        panel.Paste(x, new Bins("", bottom, panel.Y.High, Layers), ColorOf, height: 4 * Layers);
        sheet.Key.Heading = sheet.Wording.Of(column.Name);
        foreach (int regime in stacks.SelectMany(stack => stack).Distinct().Order())
        {
            sheet.Key.Add(sheet.Wording.Of(column.Categories[regime]), colors[regime]);
        }
    }

    /// <summary>The regime of each layer of a cell, by Sainte-Laguë's rule; none if it has no rows.</summary>
    private static int[] Stack(int[] counts)
    {
        List<int> layers = [.. Enumerable.Range(0, counts.Length).Where(regime => counts[regime] > 0)];
        double Claim(int regime) => counts[regime] / (2.0 * layers.Count(layer => layer == regime) + 1);
        while (layers.Count is > 0 and < Layers)
        {
            layers.Add(layers.MaxBy(Claim));
        }

        return [.. layers.Order()];
    }
}
