using ParamSweep.Analysis;
using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>
/// Colours that stay apart under the common kinds of colour blindness: Okabe and Ito's, Tol's, viridis, and Brewer's
/// blue to red.
/// </summary>
internal static class Palette
{
    /// <summary>In the order of the regimes, so that each keeps its colour in every picture.</summary>
    private static readonly Color[] Regimes = Color.FromHex(
        ["#56B4E9", "#009E73", "#F0E442", "#D55E00", "#E69F00", "#CC79A7", "#332288", "#882255", "#000000"]);

    /// <summary>Without the colours of diverged and failed rows, which any map may have.</summary>
    private static readonly Color[] Categories = Color.FromHex(
        ["#56B4E9", "#009E73", "#F0E442", "#D55E00", "#E69F00", "#CC79A7", "#332288", "#0072B2"]);

    private static readonly Color[] Lines = Color.FromHex(
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#000000"]);

    public static Color Null { get; } = Color.FromHex("#BBBBBB");

    public static IColormap Scale { get; } = new ScottPlot.Colormaps.Viridis();

    public static IColormap Diverging { get; } = new ScottPlot.Colormaps.CustomInterpolated(
        Color.FromHex(["#2166AC", "#67A9CF", "#D1E5F0", "#F7F7F7", "#FDDBC7", "#EF8A62", "#CA3B2B"]));

    public static Color Line(int index) => Lines[index % Lines.Length];

    /// <summary>The colour of one of a column's categories.</summary>
    public static Color Of(Column column, int position)
    {
        int regime = column.Name == "regime" ? Array.IndexOf(Labels.All<Regime>(), column.Categories[position]) : -1;
        return regime >= 0 ? Regimes[regime] : Category(position, column.Categories.Count);
    }

    public static Color Of(Trouble trouble) => Regimes[(int)Enum.Parse<Regime>(trouble.ToString())];

    public static Color Category(int index, int count) => count switch
    {
        // Blue and vermilion are the farthest apart.
        2 => Categories[3 * index],
        _ when count == Regimes.Length => Regimes[index],
        _ when count <= Categories.Length => Categories[index],
        _ => Scale.GetColor(index / (count - 1.0)),
    };

    /// <summary>Black or white, whichever shows better on a colour.</summary>
    public static Color Against(Color ground) =>
        0.3 * ground.Red + 0.59 * ground.Green + 0.11 * ground.Blue > 110 ? Colors.Black : Colors.White;
}
