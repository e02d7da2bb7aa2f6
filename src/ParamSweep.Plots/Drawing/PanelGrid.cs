using ParamSweep.Plots.Reduction;
using ParamSweep.Sweeps;
using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>Like panels in rows and columns. An axis that they share is numbered and labelled once.</summary>
/// <param name="place">The grid's edges, as shares of the room that the sheet has for panels.</param>
internal sealed class PanelGrid(Panel[] panels, int columns, SKRect place, PlotRequest request)
{
    private const float TickRoom = 12;
    private const float NumberHeight = 25;
    private const float SharedGapAcross = 18;
    private const float SharedGapDown = 10;

    /// <summary>Room for the half of a number that stands out beyond a corner.</summary>
    private const float Overhang = 12;

    /// <summary>No curve can be read in a panel with a shorter side than this.</summary>
    private const float LeastSide = 20;

    private static readonly Lettering Label = Lettering.Label;

    private readonly Wording wording = new(request);

    public IReadOnlyList<Panel> Panels => panels;

    private int Rows => (panels.Length + columns - 1) / columns;

    private bool SharesX => panels.All(panel => AreAlike(panel.X, panels[0].X));

    /// <summary>Whether the panels of each row have one upright axis.</summary>
    private bool SharesY => panels.Index().All(each => AreAlike(each.Item.Y, panels[each.Index / columns * columns].Y));

    private bool HasOneYLabel => panels.All(panel => panel.Y.Column == panels[0].Y.Column);

    /// <returns>The rectangle round all the panels' data.</returns>
    public PixelRect Draw(SKCanvas canvas, PixelRect page, SKRect room)
    {
        var area = new SKRect(
            room.Left + place.Left * room.Width, room.Top + place.Top * room.Height,
            room.Left + place.Right * room.Width, room.Top + place.Bottom * room.Height);

        // The margins depend on how labels wrap, which depends on the room that the margins leave.
        // Three rounds settle both.
        var layout = new Layout(area, Width: area.Width / columns, Height: area.Height / Rows);
        for (int round = 0; round < 3; round++)
        {
            layout = Arrange(layout);
        }

        var all = new PixelRect(
            DataOf(layout, 0).Left, DataOf(layout, columns - 1).Right, DataOf(layout, panels.Length - 1).Bottom,
            DataOf(layout, 0).Top);
        for (int i = 0; i < panels.Length; i++)
        {
            DrawPanel(canvas, page, layout, i, all);
        }

        return all;
    }

    private static bool AreAlike(Bins a, Bins b) => (a.Column, a.Low, a.High) == (b.Column, b.Low, b.High);

    private static PixelRect Between(float left, float top, float width, float height) =>
        new(left, left + width, top + height, top);

    private Layout Arrange(Layout last)
    {
        float numbers = panels.SelectMany(panel => panel.SideTicks(last.Height))
            .Select(tick => Lettering.Small.Width(tick.Label)).DefaultIfEmpty(0).Max();
        float left = TickRoom + numbers + Label.LineHeight * panels.Max(panel => YLabel(panel, last).Count);
        float bottom = NumberHeight + Label.LineHeight * panels.Max(panel => XLabel(panel, last).Count);
        float title = Lettering.Small.LineHeight * panels.Max(panel => Title(panel, last).Count) + 4;
        float gapAcross = SharesY ? SharedGapAcross : left + Overhang;
        float gapDown = title + (SharesX ? SharedGapDown : bottom + 4);
        float width = (last.Area.Width - left - Overhang - (columns - 1) * gapAcross) / columns;
        float height = (last.Area.Height - title - bottom - (Rows - 1) * gapDown) / Rows;
        return Math.Min(width, height) >= LeastSide
            ? new Layout(last.Area, width, height, left, title, gapAcross, gapDown)
            : throw new InputException(
                "The picture's panels, key and labels do not fit in its size.", "Give a larger --size, or draw less.");
    }

    private PixelRect DataOf(Layout layout, int index)
    {
        (int row, int column) = Math.DivRem(index, columns);
        return Between(
            layout.Area.Left + layout.Left + column * (layout.Width + layout.GapAcross),
            layout.Area.Top + layout.Top + row * (layout.Height + layout.GapDown), layout.Width, layout.Height);
    }

    private void DrawPanel(SKCanvas canvas, PixelRect page, Layout layout, int index, PixelRect all)
    {
        Panel panel = panels[index];
        PixelRect data = DataOf(layout, index);
        bool numbersX = !SharesX || index + columns >= panels.Length;
        bool numbersY = !SharesY || index % columns == 0;
        panel.Draw(canvas, page, data, numbersX, numbersY);
        List<string> title = Title(panel, layout);
        float titleTop = data.Top - 2 - title.Count * Lettering.Small.LineHeight;
        Lettering.Small.Write(canvas, title, data.HorizontalCenter, titleTop, SKTextAlign.Center);
        if (!SharesX || index == 0)
        {
            PixelRect labelled = SharesX ? all : data;
            Label.Write(
                canvas, XLabel(panel, layout), labelled.HorizontalCenter, labelled.Bottom + NumberHeight,
                SKTextAlign.Center);
        }

        if (HasOneYLabel ? index == 0 : numbersY)
        {
            PixelRect labelled = HasOneYLabel ? all : data;
            Label.WriteUpright(canvas, YLabel(panel, layout), data.Left - layout.Left, labelled.VerticalCenter);
        }
    }

    private static List<string> Title(Panel panel, Layout layout) => Lettering.Small.Wrap(panel.Title, layout.Width);

    private List<string> XLabel(Panel panel, Layout layout) =>
        Label.Wrap(Relabelled(panel.X, request.XLabel, SharesX), layout.Width * (SharesX ? columns : 1));

    private List<string> YLabel(Panel panel, Layout layout) => Label.Wrap(
        Relabelled(panel.Y, request.YLabel, HasOneYLabel), SharedGapDown + layout.Height * (HasOneYLabel ? Rows : 1));

    /// <summary>Panels of different columns keep their own names before the label that was asked for.</summary>
    private string Relabelled(Bins side, string? asked, bool isCommon)
    {
        if (asked is null)
        {
            return wording.Of(side.Column);
        }

        return isCommon ? asked : $"{wording.Of(side.Column)} {asked}";
    }

    /// <summary>The size of each panel's data, the margins before the first, and the gaps between them.</summary>
    private sealed record Layout(
        SKRect Area, float Width, float Height, float Left = 0, float Top = 0, float GapAcross = 0, float GapDown = 0);
}
