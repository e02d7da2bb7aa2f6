using System.Runtime.Loader;
using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>
/// Draws all text in Inter, which ships inside, so that pictures are alike on a machine with no fonts.
/// </summary>
internal sealed class Typeface : IFontResolver
{
    public const string Family = "Inter";

    private static readonly Lazy<SKTypeface> Face = new(() =>
    {
        Fonts.FontResolvers.Insert(0, new Typeface());
        Fonts.Default = Family;
        return Load();
    });

    public static void Install() => _ = Face.Value;

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        Face.Value;

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => Face.Value;

    /// <summary>
    /// The package holds its files in one resource: an index of names, offsets and sizes, then their bytes.
    /// </summary>
    private static SKTypeface Load()
    {
        using Stream package = typeof(Typeface).Assembly.GetManifestResourceStream(Family)!;
        using var files = new BinaryReader(
            new AssemblyLoadContext(Family).LoadFromStream(package).GetManifestResourceStream("!AvaloniaResources")!);
        (int indexLength, _, int count) = (files.ReadInt32(), files.ReadInt32(), files.ReadInt32());
        (_, int offset, int size) = Enumerable.Range(0, count)
            .Select(_ => (Name: files.ReadString(), files.ReadInt32(), files.ReadInt32()))
            .First(file => file.Name == "/Assets/Inter-Regular.ttf");
        files.BaseStream.Position = sizeof(int) + indexLength + offset;
        return SKTypeface.FromData(SKData.CreateCopy(files.ReadBytes(size)));
    }
}
