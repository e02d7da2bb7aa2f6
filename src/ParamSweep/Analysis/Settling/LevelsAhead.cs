using ParamSweep.Analysis.Measured;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Settling;

/// <summary>
/// Tells whether a row that looks settled has yet to cross a level: an extinction threshold, a switch in a rate, or an
/// event's condition. A decline towards 0 passes for rest long before it comes to a level such as 1e-9. One instance
/// serves one thread.
/// </summary>
internal sealed class LevelsAhead
{
    /// <summary>On its way to a point, a row may stray this many times as far from it as it is now.</summary>
    private const double Detour = 10;

    /// <summary>A row within this many times the noise of its point can come no nearer.</summary>
    private const double Arrived = 100;

    /// <summary>The search for returns may have left out a population under this share of its greatest size.</summary>
    private const double Faded = 2e-6;

    /// <summary>Such a population is still shrinking if its peak is under this share of the last window's.</summary>
    private const double Shrunk = 0.999;

    /// <summary>
    /// An orbit that never repeats keeps finding new lows. A threshold is safe from them only if it lies this many
    /// times the state's range below that range. For a population, both are measured in logarithms.
    /// </summary>
    private const double SafeRanges = 2;

    /// <summary>Stands for the last size of a state that dies out. Its square is still a number above 0.</summary>
    private const double Vanishing = 1e-150;

    private readonly MeasuredRow row;
    private readonly RowVerdict verdict;
    private readonly bool[] leftOut;
    private readonly double?[] thresholds;
    private readonly int knownInputs;
    private readonly IntervalEvaluator switches;

    /// <summary>The values that each state has still to pass through.</summary>
    private readonly Interval[] ahead;

    public LevelsAhead(Sweep sweep, MeasuredRow row, RowVerdict verdict)
    {
        this.row = row;
        this.verdict = verdict;
        OdeSystem system = sweep.System;
        leftOut = Accumulators.LeftOut(system);
        thresholds = sweep.Extinction is { } settings ? [.. settings.Thresholds] : new double?[leftOut.Length];
        knownInputs = system.InputCount + system.Changing.Count;
        ahead = new Interval[leftOut.Length];

        IEnumerable<Expr> formulas = system.States.Select(state => state.Rate).Concat(system.Events.SelectMany(Reads));
        switches = new IntervalEvaluator([.. Expr.InOrder(formulas).Where(IsSwitchOnStates).SelectMany(Sides)]);
    }

    public bool AnyBeforePoint(RowHistory history)
    {
        BoundApproach();
        return AnySwitchAhead() || AnyThresholdAhead() || AnyTotalHeadsForThreshold(history);
    }

    /// <summary>For a row that keeps moving.</summary>
    public bool AnyOnOrbit(RowHistory history)
    {
        // The states that take part in the orbit have already met every level that they will.
        for (int i = 0; i < ahead.Length; i++)
        {
            ahead[i] = IsFading(i, history) ? DownToZero(RowHistory.LateRange(row, i).Reach, i) : row.Final[i];
        }

        bool repeats = verdict.Regime == Regime.Periodic;
        return AnySwitchAhead() || AnyThresholdAhead() || AnyTotalHeadsForThreshold(history)
            || (!repeats && AnyThresholdNearOrbit());
    }

    private static IEnumerable<Expr> Reads(ModelEvent rule) =>
        rule.States.Values.Concat(rule.Parameters.Values).Append(rule.Condition ?? 0);

    private static bool IsSwitchOnStates(Expr term) => term.Dependence.HasFlag(Dependence.States)
        && term.Operation is Operation.Less or Operation.LessOrEqual or Operation.Floor or Operation.Min
            or Operation.Max;

    /// <summary>
    /// A formula that keeps one value for as long as the row stays on one side of a switch or a kink.
    /// </summary>
    private static IEnumerable<Expr> Sides(Expr term) => term.Operation is Operation.Min or Operation.Max
        ? [Expr.Apply(Operation.Less, [.. term.Operands])]
        : [term];

    /// <summary>The sizes that a state passes through as it dies out. It never comes to 0 itself.</summary>
    private Interval DownToZero(double size, int i) =>
        Interval.Between(Math.CopySign(Vanishing, row.Final[i]), Math.CopySign(size, row.Final[i]));

    private bool IsFading(int i, RowHistory history)
    {
        double peak = RowHistory.LateRange(row, i).Reach;
        return !leftOut[i] && row.KeptSign[i] && row.Final[i] != 0
            && peak < Faded * row.Largest[i] && peak < Shrunk * history.Range[i].Reach;
    }

    private bool DiesOut(int i) => row.KeptSign[i] && verdict.Equilibrium[i] == 0;

    private double SizeAtPoint(int i) => row.KeptSign[i] ? Math.Abs(verdict.Equilibrium[i]) : row.Largest[i];

    private void BoundApproach()
    {
        // In a spiral, one state may be on its final value just when another is furthest from its own.
        double[] point = verdict.Equilibrium;
        double distance = 0;
        for (int i = 0; i < ahead.Length; i++)
        {
            double gap = Math.Abs(row.Final[i] - point[i]);
            if (!leftOut[i] && gap > 0)
            {
                distance = Math.Max(distance, gap / (DiesOut(i) ? row.Largest[i] : SizeAtPoint(i)));
            }
        }

        for (int i = 0; i < ahead.Length; i++)
        {
            ahead[i] = row.Final[i];
            if (leftOut[i] || (DiesOut(i) && row.Final[i] == 0))
            {
                continue;
            }

            if (DiesOut(i))
            {
                ahead[i] = DownToZero(RowHistory.LateRange(row, i).Reach, i);
            }
            else if (distance > Arrived * row.Kernel.Noise)
            {
                double reach = Detour * distance * SizeAtPoint(i);
                ahead[i] = Interval.Between(point[i] - reach, point[i] + reach);
            }
        }
    }

    private bool AnySwitchAhead()
    {
        switches.Evaluate(row.EndTime, ahead, row.Inputs.AsSpan(0, knownInputs));
        foreach (int root in switches.Roots)
        {
            if (!switches.Bounds[root].IsPoint)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether a state can still change its extinction columns, by falling or by arriving.</summary>
    private bool IsWatched(int i) =>
        thresholds[i] is not null && ((row.Kernel.FallTime(i) < 0) | row.Kernel.IsAwaited(i)).Known;

    private bool AnyThresholdAhead()
    {
        for (int i = 0; i < ahead.Length; i++)
        {
            if (IsWatched(i) && !ahead[i].IsPoint && ahead[i].Contains(Math.Max(thresholds[i]!.Value, Vanishing)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Verdicts leave accumulators out, so one may be running down while the rest of the row is settled.
    /// </summary>
    private bool AnyTotalHeadsForThreshold(RowHistory history)
    {
        for (int i = 0; i < ahead.Length; i++)
        {
            if (leftOut[i] && IsWatched(i) && HeadsFor(thresholds[i]!.Value, i, history))
            {
                return true;
            }
        }

        return false;
    }

    private bool HeadsFor(double level, int i, RowHistory history)
    {
        double limit = verdict is { Regime: Regime.Steady, Spectrum: not null } ? verdict.Equilibrium[i] : double.NaN;
        if (double.IsFinite(limit))
        {
            return limit != row.Final[i] && Interval.Between(row.Final[i], limit).Contains(level);
        }

        // A total that rises and falls with the orbit is safe only if its whole range has moved away from the level.
        Interval now = RowHistory.LateRange(row, i);
        Interval before = history.Range[i];
        bool movesAway = row.Final[i] > level ? now.Low >= before.Low : now.High <= before.High;
        return history.IsEmpty || !movesAway;
    }

    private bool AnyThresholdNearOrbit()
    {
        for (int i = 0; i < ahead.Length; i++)
        {
            if (!leftOut[i] && IsWatched(i) && IsNear(thresholds[i]!.Value, RowHistory.LateRange(row, i), i))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsNear(double level, Interval range, int i)
    {
        if (range.IsPoint)
        {
            return false;
        }

        if (row.KeptSign[i] && range.Low > 0)
        {
            double margin = Math.Pow(range.High / range.Low, SafeRanges);
            return level >= range.Low / margin && level <= range.High * margin;
        }

        return level >= range.Low - SafeRanges * range.Width && level <= range.High + SafeRanges * range.Width;
    }
}
