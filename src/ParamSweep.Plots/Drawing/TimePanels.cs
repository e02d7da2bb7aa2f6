using ParamSweep.Kernels;
using ParamSweep.Plots.Reduction;
using ParamSweep.Studies;
using ParamSweep.Sweeps;
using ScottPlot;
using SkiaSharp;

namespace ParamSweep.Plots.Drawing;

/// <summary>Draws states over time, with the transient, the thresholds, and the moments of extinction.</summary>
internal static class TimePanels
{
    private const int MostPanels = 4;
    private const int MostNamed = 8;

    /// <summary>States whose greatest sizes differ by this factor cannot be read on one linear scale.</summary>
    private const double UnlikeSizes = 5;

    /// <summary>A population that falls this many powers of ten under its peak would seem to lie at 0.</summary>
    private const double DeepDecades = 4;

    /// <summary>A logarithmic side ends this many powers of ten under the lowest threshold.</summary>
    private const double DecadesUnderThreshold = 3;

    /// <summary>The states of each panel: all in one, or one in each if they are few and of unlike size.</summary>
    public static int[][] Groups(IReadOnlyList<Orbit> orbits)
    {
        int[] states = [.. Enumerable.Range(0, orbits[0].States.Length)];
        return states.Length <= MostPanels && AreUnlike(orbits, states) ? [.. states.Chunk(1)] : [states];
    }

    /// <param name="orbits">One for each method.</param>
    public static void Draw(Sheet sheet, SKRect place, Sweep sweep, IReadOnlyList<(string Method, Orbit Orbit)> orbits)
    {
        Orbit[] all = [.. orbits.Select(each => each.Orbit)];
        int[][] groups = Groups(all);
        foreach ((Panel panel, int[] states) in sheet.Add(groups.Length, columns: 1, place).Zip(groups))
        {
            panel.X = Time(sweep, all);
            panel.Y = Height(sweep, all, states);
            double windowStart = Math.Min(sweep.Time.OnClock(all[0].WindowStart), panel.X.High);
            if (windowStart > panel.X.Low)
            {
                panel.Tint(panel.X.Low, windowStart, Colors.Black.WithAlpha(0.08), "transient");
            }

            foreach ((int m, (string method, Orbit orbit)) in orbits.Index())
            {
                foreach (int i in states)
                {
                    Color color = Palette.Line(m * orbit.States.Length + i);
                    string name = sheet.Wording.Of(sweep.System.States[i].Name);
                    bool showsMean = orbits.Count == 1 && double.IsFinite(orbit.Means[i]);
                    name += showsMean ? $" (mean {orbit.Means[i]:g4})" : "";
                    name += orbits.Count > 1 ? $", {method}" : "";
                    Course(panel, sweep, orbit, i, color, i < MostNamed ? name : "");
                    if (showsMean && states.Length <= MostNamed)
                    {
                        double mean = panel.Y.Place(orbit.Means[i]);
                        panel.Line([windowStart, panel.X.High], [mean, mean], color, "", width: 1).LinePattern =
                            LinePattern.Dashed;
                    }
                }
            }

            Annotate(panel, sweep, all, states, sheet.Wording);
        }
    }

    public static Bins Time(Sweep sweep, IReadOnlyList<Orbit> orbits)
    {
        double end = orbits.Max(orbit => orbit.Times[^1]);
        return new Bins("time", sweep.Time.Start, sweep.Time.OnClock(end > 0 ? end : sweep.Time.End), 1);
    }

    /// <summary>A side for some states. It is logarithmic for populations that are unlike or fall deep.</summary>
    public static Bins Height(Sweep sweep, IReadOnlyList<Orbit> orbits, int[] states)
    {
        string name = states is [var only] ? sweep.System.States[only].Name : "";
        double[] values = [.. states.SelectMany(state => Values(orbits, state))];
        double[] thresholds = [.. states.Select(state => Threshold(sweep, state)).Where(threshold => threshold > 0)];
        bool isLog = !values.Any(value => value < 0)
            && (AreUnlike(orbits, states) || states.Any(state => IsDeep(orbits, state)));
        if (!isLog)
        {
            return CurvePicture.Covering(name, values, log: false);
        }

        double floor = thresholds.DefaultIfEmpty(0).Min() / Math.Pow(10, DecadesUnderThreshold);
        return CurvePicture.CoveringValues(name, values.Where(v => v > 0).Select(v => Math.Max(v, floor)), log: true);
    }

    /// <summary>Draws one state. On a logarithmic side, a state that falls to 0 runs off the bottom.</summary>
    public static void Course(Panel panel, Sweep sweep, Orbit orbit, int state, Color color, string name)
    {
        double under = panel.Y.Low - (panel.Y.High - panel.Y.Low);
        IEnumerable<double> heights = orbit.States[state].Select(value => Math.Max(panel.Y.Place(value), under));
        panel.Line(orbit.Times.Select(sweep.Time.OnClock), heights, color, name, width: 1.2f);
    }

    /// <summary>Draws the thresholds that are in sight, each fall to one, and where an orbit broke down.</summary>
    public static void Annotate(Panel panel, Sweep sweep, IReadOnlyList<Orbit> orbits, int[] states, Wording wording)
    {
        foreach (double threshold in states.Select(state => Threshold(sweep, state)).Distinct())
        {
            // On a linear side, a threshold that cannot be told from 0 would only be clutter.
            double place = panel.Y.Place(threshold);
            bool isClear = panel.Y.IsLog || Math.Abs(threshold) > 0.01 * (panel.Y.High - panel.Y.Low);
            if (place > panel.Y.Low && place < panel.Y.High && isClear)
            {
                panel.Level(place, Colors.Black, "threshold").LinePattern = LinePattern.Dotted;
            }
        }

        foreach (Orbit orbit in orbits)
        {
            foreach (int state in states)
            {
                if (orbit.FallTo(state, Threshold(sweep, state)) is { } fall)
                {
                    double time = sweep.Time.OnClock(fall);
                    string name = orbits.Count == 1 && states.Length <= MostNamed
                        ? $"{wording.Of(sweep.System.States[state].Name)} dies out at {Moment(sweep, fall)}"
                        : "dies out";
                    double height = Math.Max(panel.Y.Place(Threshold(sweep, state)), panel.Y.Low);
                    var cross = panel.Points([time], [height], Colors.Black, name, size: 9);
                    cross.MarkerShape = MarkerShape.Eks;
                    cross.MarkerLineWidth = 2;
                }
            }

            if (orbit.Outcome is Outcome.Diverged or Outcome.Failed)
            {
                Color color = Palette.Of(orbit.Outcome == Outcome.Diverged ? Trouble.Diverged : Trouble.Failed);
                string name = $"{Labels.Of(orbit.Outcome)} at {Moment(sweep, orbit.Times[^1])}";
                panel.Upright(sweep.Time.OnClock(orbit.Times[^1]), color, name).LineWidth = 4;
            }
        }
    }

    /// <summary>A time on the user's clock, to three or four figures of the time since the start.</summary>
    private static string Moment(Sweep sweep, double elapsed)
    {
        int decimals = elapsed > 0 ? Math.Clamp(2 - (int)Math.Floor(Math.Log10(elapsed)), 0, 15) : 0;
        return $"{Math.Round(sweep.Time.OnClock(elapsed), decimals)}";
    }

    /// <summary>NaN for a state that is not watched.</summary>
    private static double Threshold(Sweep sweep, int state) => sweep.Extinction?.Thresholds[state] ?? double.NaN;

    private static IEnumerable<double> Values(IReadOnlyList<Orbit> orbits, int state) =>
        orbits.SelectMany(orbit => orbit.States[state]).Where(double.IsFinite);

    private static bool AreUnlike(IReadOnlyList<Orbit> orbits, int[] states)
    {
        double Size(int state) => Values(orbits, state).DefaultIfEmpty(0).Max(Math.Abs);
        double[] sizes = [.. states.Select(Size).Where(size => size > 0)];
        return sizes.Length > 1 && sizes.Max() > UnlikeSizes * sizes.Min();
    }

    /// <summary>A state that rises from 0 passes through tiny values on the way, which are no trough.</summary>
    private static bool IsDeep(IReadOnlyList<Orbit> orbits, int state)
    {
        double[] values = [.. Values(orbits, state)];
        double[] counted = values is [0, ..] ? values[Array.IndexOf(values, values.Max())..] : values;
        double[] positive = Array.FindAll(counted, value => value > 0);
        return positive.Length > 0 && Math.Log10(positive.Max()) - Math.Log10(positive.Min()) > DeepDecades;
    }
}
