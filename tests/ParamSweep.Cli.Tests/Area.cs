using SkiaSharp;

namespace ParamSweep.Cli.Tests;

/// <summary>The part of a picture that a map's colours fill. Its pixels are read by shares across and up.</summary>
internal sealed class Area
{
    /// <summary>A line of pixels is in the map if this many have its colours, which is more than a key has.</summary>
    private const int LeastFilled = 130;

    private readonly SKColor[] pixels;
    private readonly int width;
    private readonly SKRectI edges;

    public Area(string picture, params SKColor[] colors)
    {
        using var bitmap = SKBitmap.Decode(picture);
        pixels = bitmap.Pixels;
        width = bitmap.Width;
        int[] inColumn = new int[width];
        int[] inRow = new int[bitmap.Height];
        foreach (int pixel in Enumerable.Range(0, pixels.Length).Where(pixel => colors.Contains(pixels[pixel])))
        {
            inColumn[pixel % width]++;
            inRow[pixel / width]++;
        }

        static bool IsFilled(int count) => count >= LeastFilled;
        edges = new SKRectI(
            Array.FindIndex(inColumn, IsFilled), Array.FindIndex(inRow, IsFilled),
            Array.FindLastIndex(inColumn, IsFilled), Array.FindLastIndex(inRow, IsFilled));
    }

    /// <summary>The commonest colour round a place, so that a mark on it does not count.</summary>
    public SKColor At(double across, double up) => Near(across, up).CountBy(color => color).MaxBy(n => n.Value).Key;

    public bool IsDarkNear(double across, double up) => Near(across, up).Any(c => c.Red + c.Green + c.Blue < 100);

    public bool IsLightNear(double across, double up) => Near(across, up).Any(c => c.Red + c.Green + c.Blue > 600);

    private IEnumerable<SKColor> Near(double across, double up) =>
        from x in Enumerable.Range(edges.Left + (int)(across * edges.Width) - 3, 7)
        from y in Enumerable.Range(edges.Bottom - (int)(up * edges.Height) - 3, 7)
        select pixels[y * width + x];
}
