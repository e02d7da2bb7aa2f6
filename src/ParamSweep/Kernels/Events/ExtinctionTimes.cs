using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events;

/// <summary>
/// Each state's first fall to its threshold. A late arrival, which starts at 0 and which an inflow or an event can
/// raise, is watched from when it first passes that threshold.
/// A fall may end a step early, so steps are seen as they are taken.
/// </summary>
internal sealed class ExtinctionTimes
{
    /// <summary>
    /// Halvings before the last, linear, interpolation. Halving is safe where a dip only grazes the threshold.
    /// </summary>
    private const int Bisections = 14;

    /// <summary>The fraction of a step that stands for no fall in it.</summary>
    public const double NoFall = 2;

    private const double Unreachable = double.NegativeInfinity;

    private readonly double[] thresholds;

    /// <summary>For each state that is a late arrival in some rows: 1 until it has passed its threshold.</summary>
    private readonly Dictionary<int, Variable> awaited = [];

    /// <param name="changing">The first values of the parameters that events change.</param>
    public ExtinctionTimes(OdeSystem system, ExtinctionSettings settings, Reals start, Reals? changing)
    {
        thresholds = [.. settings.Thresholds.Select(threshold => threshold ?? Unreachable)];
        Watched = [.. Enumerable.Range(0, start.Count).Where(i => settings.Thresholds[i] is not null)];
        Watch = new Variables(Reals.Of(start.Count, i => If(start[i] <= thresholds[i], Unreachable, thresholds[i])));
        Times = Variables.Output(Reals.Of(start.Count, i => If(start[i] <= thresholds[i], 0, -1)));
        foreach (int i in Watched.Where(i => thresholds[i] >= 0))
        {
            Expr isLate = LateArrivals.Of(system, i);
            if (isLate.Is(0))
            {
                continue;
            }

            Reals first = Equations.Evaluate([isLate, system.States[i].Rate], 0, start, changing);
            awaited[i] = Variable.Output(first[0]);
            Times[i].Value = If(IsAwaited(i), -1, Times[i]);
            if (settings.Action == ExtinctionAction.Remove)
            {
                // A quota must not drive an absent stock negative. It is held at 0 until an event brings it.
                Times[i].Value = If(IsAwaited(i) & (first[1] < 0), 0, Times[i]);
                double debt = -Math.Max(thresholds[i], NumberFormat.Current.Tiny);
                Watch[i].Value = If(IsAwaited(i) & !HasFallen(i), debt, Watch[i]);
            }
        }
    }

    /// <summary>When each state fell; -1 if it has not.</summary>
    public Variables Times { get; }

    /// <summary>The threshold while the state is above it, and at other times a level below 0.</summary>
    public Variables Watch { get; }

    public IReadOnlyList<int> Watched { get; }

    /// <summary>The late arrivals, each with a variable that is 1 if it has yet to pass its threshold.</summary>
    public IReadOnlyDictionary<int, Variable> Awaited => awaited;

    public Flag HasFallen(int i) => Watched.Contains(i) ? Times[i].Value >= 0 : false;

    public Flag Reaches(Reals x, int i) => Watched.Contains(i) ? x[i] <= Watch[i] : false;

    /// <summary>Whether a late arrival has just passed its threshold.</summary>
    public Flag LateArrivalAppears(Reals x) => Flag.Any(awaited.Keys.Select(i => LateArrivalAppears(x, i)));

    /// <summary>Begins to watch each late arrival that has just passed its threshold.</summary>
    public void WatchLateArrivals(Reals x)
    {
        foreach ((int i, Variable isAwaited) in awaited)
        {
            Flag arrives = LateArrivalAppears(x, i);
            Times[i].Value = If(arrives, -1, Times[i]);
            Watch[i].Value = If(arrives, thresholds[i], Watch[i]);
            isAwaited.Value = If(arrives, 0, isAwaited);
        }
    }

    /// <summary>Whether the step ends at or under a threshold, or has a turn that could lie across one.</summary>
    public Flag MayFall(DenseStep step) => Flag.Any(Watched.Select(i => MayDip(step, i) | MayVisit(step, i)));

    /// <summary>The fraction of the step at which each state falls; 2 if it does not.</summary>
    public Reals Falls(DenseStep step)
    {
        var falls = new Variables(Reals.Of(step.Count, _ => NoFall));
        foreach (int i in Watched)
        {
            Real level = Watch[i];
            Flag dips = step.Turns(i) & !step.EndsFalling(i);
            Flag.When(MayDip(step, i), () =>
            {
                Real lowest = If(dips, step.TurningPoint(i), 1);
                Real least = If(dips, Min(step.StateAt(i, lowest), step.To.State[i]), step.To.State[i]);
                falls[i].Value = If(least <= level, Crossing(step, i, level, 0, lowest), NoFall);
            });
            Flag.When(MayVisit(step, i), () =>
            {
                Real peak = step.TurningPoint(i);
                Flag visits = step.StateAt(i, peak) > thresholds[i];
                falls[i].Value = If(visits, Crossing(step, i, thresholds[i], peak, 1), falls[i]);
            });
        }

        return falls.Value;
    }

    /// <summary>Notes the falls that come no later than a fraction of the step.</summary>
    public void Record(DenseStep step, Reals falls, Real upTo)
    {
        foreach (int i in Watched)
        {
            Flag fell = falls[i] <= upTo;
            Times[i].Value = If(fell, step.TimeAt(falls[i]), Times[i]);
            Watch[i].Value = If(fell, Unreachable, Watch[i]);
            if (awaited.TryGetValue(i, out Variable? isAwaited))
            {
                // One that came and went within the step has arrived. One that only went negative has not.
                Flag visited = MayVisit(step, i) & (step.StateAt(i, step.TurningPoint(i)) > thresholds[i]);
                isAwaited.Value = If(fell & visited, 0, isAwaited);
            }
        }
    }

    /// <summary>Where a state falls to a level, between a fraction of the step above it and one under it.</summary>
    private static Real Crossing(DenseStep step, int i, Real level, Real above, Real under)
    {
        Real width = under - above;
        for (int n = 0; n < Bisections; n++)
        {
            width *= 0.5;
            above = If(step.StateAt(i, above + width) > level, above + width, above);
        }

        Real before = step.StateAt(i, above);
        return above + width * Clamp((before - level) / (before - step.StateAt(i, above + width)), 0, 1);
    }

    /// <summary>The rise in slope times the step's length. No turn lies further than this from the end.</summary>
    private static Real Bend(DenseStep step, int i) => step.Length * (step.To.Slope[i] - step.From.Slope[i]);

    private Flag IsAwaited(int i) => awaited.TryGetValue(i, out Variable? isAwaited) ? isAwaited.Value > 0 : false;

    private Flag LateArrivalAppears(Reals x, int i) => IsAwaited(i) & (x[i] > thresholds[i]);

    private Flag MayDip(DenseStep step, int i) =>
        step.To.State[i] - If(step.Turns(i), Max(Bend(step, i), 0), 0) <= Watch[i];

    /// <summary>Whether a late arrival may have passed its threshold and fallen back, all within the step.</summary>
    private Flag MayVisit(DenseStep step, int i) => IsAwaited(i) & step.Turns(i) & step.EndsFalling(i)
        & (step.To.State[i] <= thresholds[i]) & (step.To.State[i] - Bend(step, i) > thresholds[i]);
}
