using ParamSweep.Plots.Reduction;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws Sobol indices as pairs of bars with their intervals, the greatest total at the top.</summary>
internal static class SensitivityPicture
{
    private const int MostParameters = 40;
    private const double BarWidth = 0.36;

    public static Sheet Draw(string name, SensitivityResult result)
    {
        ParameterSensitivity[] shown =
            [.. result.Parameters.OrderByDescending(parameter => parameter.Total?.Value).Take(MostParameters)];
        string cut = shown.Length < result.Parameters.Count ? $" (the {shown.Length} that matter most)" : "";
        var sheet = new Sheet($"{name}: sensitivity of {result.Column}{cut}", 1000, 240 + 50 * shown.Length);
        Plot plot = sheet.Add();
        SobolIndex?[] first = [.. shown.Select(parameter => parameter.First)];
        SobolIndex?[] total = [.. shown.Select(parameter => parameter.Total)];
        AddBars(plot, first, BarWidth / 2, Palette.Line(5), "first order: alone");
        AddBars(plot, total, -BarWidth / 2, Palette.Line(4), "total: with its interactions");

        double[] ends = [0, .. first.Concat(total).OfType<SobolIndex>().SelectMany(i => new[] { i.Low, i.High })];
        Sheet.Span(plot.Axes.Bottom,
            CurvePicture.Covering("share of the variance, with 95% interval", ends, log: false));
        Sheet.Span(plot.Axes.Left, new Bins("", 0.4 - shown.Length, 0.6, 1));
        Ticks.Set(plot.Axes.Left, [.. shown.Select((parameter, i) => ((double)-i, parameter.Name))]);
        Sheet.AddLegend(plot, Edge.Bottom);
        return sheet;
    }

    private static void AddBars(Plot plot, SobolIndex?[] indices, double offset, Color color, string name)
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

        plot.Add.Bars(bars);
        plot.Legend.ManualItems.Add(new LegendItem { LabelText = name, FillColor = color });
    }
}
