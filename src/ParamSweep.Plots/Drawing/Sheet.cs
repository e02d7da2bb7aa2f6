using ParamSweep.Sweeps;
using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>
/// A page of panels with one title, key and colour bar. Its units are tied to the size of its text, so that a smaller
/// page has smaller panels and the same letters.
/// </summary>
internal sealed class Sheet
{
    /// <summary>Makes labels 8 points tall on a page of a given size, which is what journals ask for.</summary>
    private const double PrintedUnit = 8 * 25.4 / 72 / 15;

    /// <summary>The millimetres in a unit when no size is given: 1.6 pixels at 150 dots to the inch.</summary>
    private const double ScreenUnit = 1.6 * 25.4 / 150;

    /// <summary>On a page both wider and taller than this, in millimetres, the text grows with the page.</summary>
    private const double FullPage = 190;

    private const float Margin = 8;
    private const float KeyGap = 6;

    /// <summary>The key stands beside the panels if it takes no more of the page's width than this.</summary>
    private const float MostKeyShare = 0.3f;

    /// <summary>The least width of a key's column, in which its heading is wrapped.</summary>
    private const float LeastKeyWidth = 100;

    private readonly string heading;
    private readonly SKSize natural;
    private readonly List<PanelGrid> grids = [];

    /// <param name="heading">The title, unless the request has one.</param>
    /// <param name="width">With the height, the room that the panels want, unless the request has a size.</param>
    public Sheet(string heading, float width, float height, PlotRequest request)
    {
        Typeface.Install();
        this.heading = request.Title ?? heading;
        natural = new SKSize(width, height);
        Request = request;
        Wording = new Wording(request);
    }

    public PlotRequest Request { get; }

    public Wording Wording { get; }

    /// <summary>What the reader must know of the rows that are drawn. It stands under any title.</summary>
    public string Caption { get; set; } = "";

    public Key Key { get; } = new();

    /// <summary>Whether the key stands under the panels even if there is room beside them.</summary>
    public bool HasKeyBelow { get; init; }

    public ColorBar? Bar { get; set; }

    public double MillimetresPerUnit => Request.Size is { } size
        ? PrintedUnit * Math.Max(1, Math.Min(size.Width, size.Height) / FullPage)
        : ScreenUnit;

    /// <summary>How many of some panels stand side by side, so that the grid is about as wide as it is tall.</summary>
    public static int ColumnsFor(int panels) => panels <= 3 ? panels : (int)Math.Ceiling(Math.Sqrt(panels));

    /// <summary>Adds panels, row by row.</summary>
    /// <param name="place">Their edges, as shares of the room for panels. The default is all of it.</param>
    public Panel[] Add(int count = 1, int columns = 1, SKRect? place = null)
    {
        Panel[] panels = [.. Enumerable.Range(0, count).Select(_ => new Panel())];
        grids.Add(new PanelGrid(panels, columns, place ?? new SKRect(0, 0, 1, 1), Request));
        return panels;
    }

    /// <summary>Completes the key from the panels, and gives the page's size in units.</summary>
    public SKSize Finish()
    {
        Key.EndGroup();
        foreach (Panel panel in grids.SelectMany(grid => grid.Panels))
        {
            panel.Plot.GetPlottables().SelectMany(drawn => drawn.LegendItems).ToList().ForEach(Key.Add);
        }

        if (Request.Size is { } size)
        {
            return new SKSize((float)(size.Width / MillimetresPerUnit), (float)(size.Height / MillimetresPerUnit));
        }

        float height = natural.Height + DrawHeading(null, natural.Width);
        bool isBeside = KeyFitsBeside(natural.Width, natural.Height);
        return new SKSize(natural.Width, height + (isBeside ? 0 : KeyHeightBelow(natural.Width)));
    }

    public void Draw(SKCanvas canvas, SKSize size)
    {
        using var paper = new SKPaint { Color = SKColors.White };
        canvas.DrawRect(-1, -1, size.Width + 2, size.Height + 2, paper);
        var room = new SKRect(Margin, DrawHeading(canvas, size.Width), size.Width - Margin, size.Height - Margin / 2);
        bool isBeside = KeyFitsBeside(size.Width, size.Height - room.Top);
        if (isBeside)
        {
            room.Right -= KeyColumnWidth;
        }
        else
        {
            room.Bottom -= KeyHeightBelow(size.Width);
        }

        // The bar is as tall as the panels, which leave about this much of their room to their axes.
        const float AxisRoom = 70;
        room.Right -= Bar?.Width(Math.Max(AxisRoom, room.Height - AxisRoom)) ?? 0;
        var page = new PixelRect(0, size.Width, size.Height, 0);
        PixelRect data = grids.Select(grid => grid.Draw(canvas, page, room)).ToList()[0];
        Bar?.Draw(canvas, room.Right, data.Top, data.Bottom);
        if (isBeside)
        {
            Key.Flow(canvas, room.Right, data.Top, KeyColumnWidth, asColumn: true);
        }
        else
        {
            Key.Flow(canvas, Margin, room.Bottom + KeyGap, size.Width - 2 * Margin, asColumn: false);
        }
    }

    private float KeyColumnWidth => Math.Max(Key.ColumnWidth, LeastKeyWidth);

    private bool KeyFitsBeside(float width, float height) => !HasKeyBelow
        && Bar is null
        && Key.ColumnWidth > 0
        && KeyColumnWidth <= MostKeyShare * width
        && Key.Flow(null, 0, 0, KeyColumnWidth, asColumn: true) <= height - 4 * Margin;

    private float KeyHeightBelow(float width) => KeyGap + Key.Flow(null, 0, 0, width - 2 * Margin, asColumn: false);

    /// <summary>Draws the title and the caption if there is a canvas, and returns where they end.</summary>
    private float DrawHeading(SKCanvas? canvas, float width)
    {
        float top = Margin / 2;
        foreach ((Lettering lettering, string text) in new[] { (Lettering.Title, heading), (Lettering.Small, Caption) })
        {
            List<string> lines = lettering.Wrap(text, width - 2 * Margin);
            if (canvas is not null)
            {
                lettering.Write(canvas, lines, width / 2, top, SKTextAlign.Center);
            }

            top += lines.Count * lettering.LineHeight;
        }

        return top + Margin / 2;
    }
}
