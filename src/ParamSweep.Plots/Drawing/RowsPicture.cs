using ParamSweep.Plots.Reduction;
using ParamSweep.Studies;
using ScottPlot;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws several rows over time, with a panel for each state and a colour for each row.</summary>
internal static class RowsPicture
{
    private const int MostStates = 8;
    private const int PanelHeight = 260;

    public static Sheet Draw(string heading, string[] states, IReadOnlyList<(string Name, Orbit Orbit)> rows)
    {
        int panels = Math.Min(states.Length, MostStates);
        string cut = panels < states.Length ? $" (the first {panels} of {states.Length} states)" : "";
        var sheet = new Sheet(heading + cut, 1300, Math.Max(640, PanelHeight * panels));
        Bins time = CurvePicture.Covering("time", rows.SelectMany(row => row.Orbit.Times), log: false);
        for (int state = 0; state < panels; state++)
        {
            Plot plot = sheet.Add(top: (double)state / panels, bottom: (state + 1.0) / panels);
            foreach ((int i, (string name, Orbit orbit)) in rows.Index())
            {
                OrbitPicture.Line(plot, orbit.Times, orbit.States[state], Palette.Line(i), name);
            }

            Sheet.Span(plot.Axes.Bottom, time);
            Sheet.Span(plot.Axes.Left,
                CurvePicture.Covering(states[state], rows.SelectMany(row => row.Orbit.States[state]), log: false));
            Sheet.AddLegend(plot, Edge.Right);
        }

        return sheet;
    }
}
