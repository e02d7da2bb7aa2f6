using ParamSweep.Kernels.Program;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>
/// Each state's first fall to its threshold. It may end a step early, so it sees steps as they are taken.
/// </summary>
internal sealed class ExtinctionObserver
{
    /// <summary>
    /// Halvings before the last, linear, interpolation. Halving is safe where a dip only grazes the threshold.
    /// </summary>
    private const int Bisections = 14;

    public ExtinctionObserver(ExtinctionSettings settings, Reals start)
    {
        Reals thresholds = new(settings.Thresholds.Select(threshold => (Real)(threshold ?? double.NegativeInfinity)));
        Watch = new Variables(
            Reals.Of(start.Count, i => If(start[i] <= thresholds[i], double.NegativeInfinity, thresholds[i])));
        Times = Variables.Output(Reals.Of(start.Count, i => If(start[i] <= thresholds[i], 0, -1)));
        Watched = [.. Enumerable.Range(0, start.Count).Where(i => settings.Thresholds[i] is not null)];
    }

    /// <summary>When each state fell; -1 if it has not.</summary>
    public Variables Times { get; }

    /// <summary>The threshold until the state falls, then a level that nothing reaches.</summary>
    public Variables Watch { get; }

    public IReadOnlyList<int> Watched { get; }

    public Flag HasFallen(int i) => Watched.Contains(i) ? Times[i].Value >= 0 : false;

    public Flag Reaches(Reals x, int i) => Watched.Contains(i) ? x[i] <= Watch[i] : false;

    /// <summary>Whether the step ends at or under a threshold, or has a trough that could lie under one.</summary>
    public Flag MayFall(Step step) => Flag.Any(Watched.Select(i => MayFall(step, i)));

    /// <summary>The fraction of the step at which each state falls; 2 if it does not.</summary>
    public Reals Falls(Step step)
    {
        var falls = new Variables(Reals.Of(step.Count, _ => 2));
        foreach (int i in Watched)
        {
            Real level = Watch[i];
            Flag dips = step.Turns(i) & !step.Falls(i);
            Flag.When(MayFall(step, i), () =>
            {
                Real lowest = If(dips, step.TurningPoint(i), 1);
                Real least = If(dips, Min(step.StateAt(i, lowest), step.To.State[i]), step.To.State[i]);
                falls[i].Value = If(least <= level, Crossing(step, i, level, lowest), 2);
            });
        }

        return falls.Value;
    }

    /// <summary>Notes the falls that come no later than a fraction of the step.</summary>
    public void Record(Step step, Reals falls, Real upTo)
    {
        foreach (int i in Watched)
        {
            Times[i].Value = If(falls[i] <= upTo, step.TimeAt(falls[i]), Times[i]);
            Watch[i].Value = If(falls[i] <= upTo, double.NegativeInfinity, Watch[i]);
        }
    }

    private Flag MayFall(Step step, int i) => step.To.State[i]
        - If(step.Turns(i), Max(step.Length * (step.To.Slope[i] - step.From.Slope[i]), 0), 0) <= Watch[i];

    private static Real Crossing(Step step, int i, Real level, Real under)
    {
        (Real above, Real width) = (0, under);
        for (int n = 0; n < Bisections; n++)
        {
            width *= 0.5;
            above = If(step.StateAt(i, above + width) > level, above + width, above);
        }

        Real before = step.StateAt(i, above);
        return above + width * Clamp((before - level) / (before - step.StateAt(i, above + width)), 0, 1);
    }
}
