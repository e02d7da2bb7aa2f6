using ParamSweep.Plots.Reduction;
using ParamSweep.Sweeps;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws Sobol indices as pairs of bars with their intervals, the greatest total at the top.</summary>
internal static class SensitivityPicture
{
    private const int MostParameters = 40;
    private const double BarWidth = 0.36;

    public static Sheet Draw(Sweep sweep, SensitivityResult result)
    {
        ParameterSensitivity[] shown =
            [.. result.Parameters.OrderByDescending(parameter => parameter.Total?.Value).Take(MostParameters)];
        string cut = shown.Length < result.Parameters.Count ? $" (the {shown.Length} that matter most)" : "";
        string heading = $"{sweep.Name}: sensitivity of {result.Column}{cut}";
        var sheet = new Sheet(heading, 625, 100 + 32 * shown.Length, sweep.Plot.Style) { HasKeyBelow = true };
        Panel panel = sheet.Add()[0];
        SobolIndex?[] first = [.. shown.Select(parameter => parameter.First)];
        SobolIndex?[] total = [.. shown.Select(parameter => parameter.Total)];
        AddBars(sheet.Key, panel, first, BarWidth / 2, Palette.Line(5), "first order: alone");
        AddBars(sheet.Key, panel, total, -BarWidth / 2, Palette.Line(4), "total: with its interactions");

        double[] ends = [0, .. first.Concat(total).OfType<SobolIndex>().SelectMany(i => new[] { i.Low, i.High })];
        panel.X = CurvePicture.Covering("share of the variance, with 95% interval", ends, log: false);
        panel.Y = new Bins("", 0.4 - shown.Length, 0.6, 1);
        panel.NamedRows = [.. shown.Select((parameter, i) => ((double)-i, sheet.Wording.Of(parameter.Name)))];
        return sheet;
    }

    private static void AddBars(Key key, Panel panel, SobolIndex?[] indices, double offset, Color color, string name)
    {
        List<Bar> bars = [];
        foreach ((int i, SobolIndex? index) in indices.Index())
        {
            if (index is not null)
            {
                bars.Add(new Bar
                {
                    Position = offset - i,
                    Value = index.Value,
                    Error = index.High - index.Value,
                    ErrorSize = BarWidth / 4,
                    Size = BarWidth,
                    FillColor = color,
                    Orientation = Orientation.Horizontal,
                });
            }
        }

        panel.Plot.Add.Bars(bars);
        key.Add(name, color);
    }
}
