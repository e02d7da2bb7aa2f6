using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>A sheet's one legend. It stands in a column beside the panels, or flows in lines under them.</summary>
internal sealed class Key
{
    private const int MostEntries = 48;
    private const float SymbolWidth = 24;
    private const float TextGap = 6;
    private const float EntryGap = 16;
    private const float GroupGap = 10;
    private const float Leading = 3;

    private static readonly Lettering Text = Lettering.Small;

    private readonly List<LegendItem> entries = [];

    /// <summary>The first entry that the heading does not speak of.</summary>
    private int? groupEnd;

    /// <summary>What the first entries are values of.</summary>
    public string Heading { get; set; } = "";

    /// <summary>The width that a column of the entries would need, with none of them wrapped.</summary>
    public float ColumnWidth =>
        entries.Select(entry => SymbolWidth + TextGap + Text.Width(entry.LabelText)).DefaultIfEmpty(0).Max();

    public void Add(string label, Color fill) => Add(new LegendItem { LabelText = label, FillColor = fill });

    /// <summary>Sets the entries that follow apart from those under the heading.</summary>
    public void EndGroup() => groupEnd ??= entries.Count;

    /// <summary>Lays a mark on the entry that has this label, or else adds one for it.</summary>
    public void AddMark(string label, MarkerStyle mark)
    {
        Add(label, Colors.Transparent);
        entries.Find(entry => entry.LabelText == label)?.MarkerStyle = mark;
    }

    /// <summary>Adds an entry, unless it has no label or one that is there already.</summary>
    public void Add(LegendItem entry)
    {
        bool isNew = entries.TrueForAll(known => known.LabelText != entry.LabelText);
        if (!string.IsNullOrEmpty(entry.LabelText) && isNew && entries.Count < MostEntries)
        {
            entries.Add(entry);
        }
    }

    /// <summary>Lays the key out from a corner, draws it if there is a canvas, and returns its height.</summary>
    public float Flow(SKCanvas? canvas, float left, float top, float width, bool asColumn)
    {
        if (entries.Count == 0)
        {
            return 0;
        }

        float x = 0;
        float y = 0;
        float lineHeight = 0;
        string heading = asColumn || Heading.Length == 0 ? Heading : $"{Heading}:";
        IEnumerable<(string, LegendItem?)> parts = entries.Select(entry => (entry.LabelText, (LegendItem?)entry));
        foreach ((string label, LegendItem? entry) in heading.Length > 0 ? parts.Prepend((heading, null)) : parts)
        {
            float indent = entry is null ? 0 : SymbolWidth + TextGap;
            List<string> lines = Text.Wrap(label, width - indent);
            float own = indent + lines.Select(Text.Width).DefaultIfEmpty(0).Max();
            bool endsGroup = heading.Length > 0 && entry is not null && entries.IndexOf(entry) == groupEnd;
            if (x > 0 && (asColumn || x + own > width))
            {
                y += lineHeight + (endsGroup && asColumn ? GroupGap : 0);
                x = 0;
                lineHeight = 0;
            }

            if (canvas is not null)
            {
                DrawSymbol(canvas, entry, left + x, top + y + 0.65f * Text.Size);
                Text.Write(canvas, lines, left + x + indent, top + y, SKTextAlign.Left);
            }

            x += own + EntryGap;
            lineHeight = Math.Max(lineHeight, lines.Count * Text.LineHeight + Leading);
        }

        return y + lineHeight;
    }

    private static void DrawSymbol(SKCanvas canvas, LegendItem? entry, float left, float middle)
    {
        if (entry is null)
        {
            return;
        }

        using var ink = new SKPaint { Color = entry.FillColor.ToSKColor() };
        canvas.DrawRect(left + 2, middle - 6.5f, SymbolWidth - 4, 13, ink);
        using var paint = Paint.NewDisposablePaint();
        if (entry.LineWidth > 0)
        {
            entry.LineStyle.Render(canvas, new PixelLine(left, middle, left + SymbolWidth, middle), paint);
        }

        if (entry.MarkerSize > 0 && entry.MarkerShape != MarkerShape.None)
        {
            entry.MarkerStyle.Render(canvas, new Pixel(left + SymbolWidth / 2, middle), paint);
        }
    }
}
