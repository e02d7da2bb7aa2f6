using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Colours that stay apart under the common kinds of colour blindness: Okabe and Ito's, and viridis.</summary>
internal static class Palette
{
    /// <summary>In the order of the regimes, so that each keeps its colour in every picture.</summary>
    private static readonly Color[] Categories = Color.FromHex(
        ["#56B4E9", "#009E73", "#F0E442", "#D55E00", "#E69F00", "#CC79A7", "#332288", "#0072B2", "#000000"]);

    private static readonly Color[] Lines = Color.FromHex(
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#000000"]);

    public static Color Null { get; } = Color.FromHex("#BBBBBB");

    public static IColormap Scale { get; } = new ScottPlot.Colormaps.Viridis();

    public static Color Line(int index) => Lines[index % Lines.Length];

    public static Color Category(int index, int count) =>
        count == 2 ? Categories[3 * index]
        : count <= Categories.Length ? Categories[index]
        : Scale.GetColor(index / (count - 1.0));
}
