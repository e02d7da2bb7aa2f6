using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws several rows over time, with a panel for each state and a colour for each row.</summary>
internal static class RowsPicture
{
    private const int MostStates = 8;
    private const int PanelHeight = 150;

    public static Sheet Draw(Sweep sweep, IReadOnlyList<(string Name, Orbit Orbit)> rows)
    {
        int states = sweep.System.States.Count;
        int panels = Math.Min(states, MostStates);
        var sheet = new Sheet(sweep.Name, 810, Math.Max(380, PanelHeight * panels), sweep.Plot.Style)
        {
            Caption = panels < states ? $"the first {panels} of {states} states" : "",
        };
        Orbit[] orbits = [.. rows.Select(row => row.Orbit)];
        foreach ((int state, Panel panel) in sheet.Add(panels).Index())
        {
            panel.X = TimePanels.Time(sweep, orbits);
            panel.Y = TimePanels.Height(sweep, orbits, [state]);
            foreach ((int i, (string name, Orbit orbit)) in rows.Index())
            {
                TimePanels.Course(panel, sweep, orbit, state, Palette.Line(i), name);
            }

            TimePanels.Annotate(panel, sweep, orbits, [state], sheet.Wording);
        }

        return sheet;
    }
}
