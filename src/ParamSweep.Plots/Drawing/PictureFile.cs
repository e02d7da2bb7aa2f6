using System.Buffers.Binary;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>Saves a sheet as PNG, SVG or PDF. Each file says how large it is on paper.</summary>
internal static partial class PictureFile
{
    public const string Endings = "Give a .png or .svg file, or a .pdf.";

    private const double Inch = 25.4;
    private const double PointsPerInch = 72;
    private const int ScreenDpi = 150;
    private const int PrintDpi = 300;
    private const long MostPixels = 100_000_000;

    /// <summary>A PNG begins with its signature and its header chunk, which are this long together.</summary>
    private const int PngHeaderLength = 33;

    public static bool IsPicture(string path) => Ending(path) is ".PNG" or ".SVG" or ".PDF";

    /// <summary>Refuses a path that no picture can be saved to.</summary>
    public static void Check(string path)
    {
        bool isUnnamedStream = OutputPath.IsStream(path) && !OutputPath.HasFileEnding(path);
        if (!(IsPicture(path) || isUnnamedStream) || Directory.Exists(path))
        {
            throw new InputException($"'{path}' is not a picture's name.", Endings);
        }

        OutputPath.CheckFolderOf(path);
    }

    /// <param name="standardOutput">Takes the picture if the path names standard output.</param>
    public static void Save(Sheet sheet, string path, Stream? standardOutput)
    {
        SKSize size = sheet.Finish();
        byte[] bytes = Ending(path) switch
        {
            ".SVG" => Svg(sheet, size),
            ".PDF" => Pdf(sheet, size),
            _ => Png(sheet, size),
        };
        OutputFile.Write(path, standardOutput, stream => stream.Write(bytes));
    }

    private static string Ending(string path) => Path.GetExtension(path).ToUpperInvariant();

    private static byte[] Svg(Sheet sheet, SKSize size)
    {
        using var bytes = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(size), bytes))
        {
            sheet.Draw(canvas, size);
        }

        (double width, double height) = (size.Width * sheet.MillimetresPerUnit, size.Height * sheet.MillimetresPerUnit);
        string printed = string.Create(
            CultureInfo.InvariantCulture,
            $"width=\"{width:0.##}mm\" height=\"{height:0.##}mm\" viewBox=\"0 0 {size.Width} {size.Height}\"");
        string text = SvgSize().Replace(Encoding.UTF8.GetString(bytes.ToArray()), printed, count: 1);
        return Encoding.UTF8.GetBytes(
            text.Replace($"font-family=\"{Typeface.Family}\"", $"font-family=\"{Typeface.Family}, sans-serif\""));
    }

    private static byte[] Pdf(Sheet sheet, SKSize size)
    {
        // Skia rounds a page to whole dots of this resolution, and at its default those are a third of a millimetre.
        const float PageDpi = 1440;
        float points = (float)(sheet.MillimetresPerUnit / Inch * PointsPerInch);
        using var bytes = new MemoryStream();
        using (var document = SKDocument.CreatePdf(bytes, PageDpi))
        {
            SKCanvas canvas = document.BeginPage(size.Width * points, size.Height * points);
            canvas.Scale(points);
            sheet.Draw(canvas, size);
            document.EndPage();
            document.Close();
        }

        return bytes.ToArray();
    }

    private static byte[] Png(Sheet sheet, SKSize size)
    {
        int dpi = sheet.Request.Dpi ?? (sheet.Request.Size is null ? ScreenDpi : PrintDpi);
        double pixels = sheet.MillimetresPerUnit / Inch * dpi;
        var shape = new SKImageInfo((int)Math.Round(size.Width * pixels), (int)Math.Round(size.Height * pixels));
        if ((long)shape.Width * shape.Height > MostPixels)
        {
            throw new InputException(
                $"The picture would have over {MostPixels:N0} pixels.", "Give a lower --dpi, or a .pdf file.");
        }

        using var surface = SKSurface.Create(shape);
        surface.Canvas.Scale((float)pixels);
        sheet.Draw(surface.Canvas, size);
        using SKImage image = surface.Snapshot();
        using SKData encoded = image.Encode(SKEncodedImageFormat.Png, 100);
        byte[] png = encoded.ToArray();
        return [.. png[..PngHeaderLength], .. ResolutionChunk(dpi), .. png[PngHeaderLength..]];
    }

    /// <summary>The pHYs chunk, which Skia omits: length, name, dots to the metre, unit and checksum.</summary>
    private static byte[] ResolutionChunk(int dpi)
    {
        byte[] dots = BigEndian((uint)Math.Round(dpi / Inch * 1000));
        byte[] body = [.. "pHYs"u8, .. dots, .. dots, 1];
        return [.. BigEndian(9), .. body, .. BigEndian(Crc32.HashToUInt32(body))];
    }

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }

    [GeneratedRegex("width=\"[^\"]*\" height=\"[^\"]*\"")]
    private static partial Regex SvgSize();
}
