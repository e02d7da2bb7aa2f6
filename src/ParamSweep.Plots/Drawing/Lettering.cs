using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>Measures, wraps and writes text of one size. It stays text in SVG and PDF.</summary>
/// <param name="Size">In the units of a <see cref="Sheet"/>.</param>
internal sealed record Lettering(float Size)
{
    public static Lettering Title { get; } = new(17);

    public static Lettering Label { get; } = new(15);

    public static Lettering Small { get; } = new(14);

    public float LineHeight => 1.25f * Size;

    public float Width(string text)
    {
        using SKFont font = Font();
        return font.MeasureText(text);
    }

    /// <summary>The lines of a text, broken at spaces where that will do. Empty text has none.</summary>
    public List<string> Wrap(string text, float width)
    {
        using SKFont font = Font();
        List<string> lines = [];
        foreach (string paragraph in text.Split('\n'))
        {
            // XML has no way to write most control characters.
            string rest = string.Concat(paragraph.Select(c => char.IsControl(c) ? ' ' : c)).Trim();
            while (rest.Length > 0)
            {
                int fits = Math.Clamp(font.BreakText(rest, width + 0.5f), 1, rest.Length);
                int space = fits < rest.Length ? rest.LastIndexOfAny([' ', '_', '+'], fits) : -1;
                int length = space > 0 ? space : fits;
                lines.Add(rest[..length]);
                rest = rest[length..].TrimStart();
            }
        }

        return lines;
    }

    /// <summary>Writes lines downwards from a top edge.</summary>
    public void Write(SKCanvas canvas, IEnumerable<string> lines, float x, float top, SKTextAlign align)
    {
        using SKFont font = Font();
        using var ink = new SKPaint { Color = SKColors.Black, IsAntialias = true };
        foreach ((int i, string line) in lines.Index())
        {
            canvas.DrawText(line, x, top + Size + i * LineHeight, align, font, ink);
        }
    }

    /// <summary>Writes lines that read upwards, from a left edge and centred on a height.</summary>
    public void WriteUpright(SKCanvas canvas, IEnumerable<string> lines, float left, float middle)
    {
        canvas.Save();
        canvas.Translate(left, middle);
        canvas.RotateDegrees(-90);
        Write(canvas, lines, 0, 0, SKTextAlign.Center);
        canvas.Restore();
    }

    /// <summary>Unhinted, so that widths are the same at every scale.</summary>
    private SKFont Font() => new(Fonts.GetTypeface(Typeface.Family, false, false), Size)
    {
        Hinting = SKFontHinting.None,
        LinearMetrics = true,
        Subpixel = true,
    };
}
