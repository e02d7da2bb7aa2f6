using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Control;
using ParamSweep.Models;
using ParamSweep.Models.Noise;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Checks;

/// <summary>
/// Follows what the number format has lost: a population that underflowed, or the gap between a state and a barrier.
/// Either is so small that it grows in proportion to itself, so its logarithm is the sum of its growth per head along
/// the row. The row fails if it would have come back.
/// </summary>
internal sealed class UnderflowTracker : Callback
{
    /// <summary>A gap that grows by this many e-folds from its least has magnified its rounding tenfold.</summary>
    private const double MostMagnified = 2.3;

    /// <summary>The longest cycle that can be told, as a share of the window.</summary>
    private const double LongestSeason = 0.4;

    private readonly Sweep sweep;
    private readonly Termination termination;
    private readonly LostPopulations populations;
    private readonly StepController controller;
    private readonly Func<int, Flag> isPresent;
    private readonly Formulas evaluate;
    private readonly (int State, Real Level, LogSize Size)[] gaps;
    private readonly Variable longestStep = new(0);

    /// <param name="isPresent">Whether a state still follows its equation.</param>
    public UnderflowTracker(
        Sweep sweep,
        Termination termination,
        StepController controller,
        SignTracker signs,
        Formulas evaluate,
        Func<int, Flag> isPresent,
        Reals start)
    {
        this.sweep = sweep;
        this.termination = termination;
        this.controller = controller;
        this.evaluate = evaluate;
        this.isPresent = isPresent;
        populations = new LostPopulations(NoisyGrowth.InLogarithms(sweep.System), signs);
        gaps = [.. sweep.System.States.SelectMany(
            (state, i) => evaluate(state.Barriers, 0, start).Select(level => (i, level, new LogSize())))];
    }

    /// <summary>When one population underflows, all under this size go too, so that a block is lost whole.</summary>
    public static double Faint => 1e4 * NumberFormat.Current.Tiny;

    /// <summary>The <see cref="Failure"/> of a row that ends now, if something lost is on its way back.</summary>
    public Variable Pending { get; } = Variable.Output((int)Failure.None);

    /// <summary>1 if anything was lost when the row paused. Null where rows do not pause.</summary>
    public Variable? HasLoss { get; private set; }

    /// <summary>Whether anything is lost, so that every step must be seen.</summary>
    public Flag IsActive => Flag.Any(Sizes.Select(lost => lost.Size.IsLost));

    /// <summary>A population is back when it has regained half the decades between the smallest number and 1.</summary>
    private static double PopulationIsBack => -0.5 * Math.Log(NumberFormat.Current.Tiny);

    private IEnumerable<(LogSize Size, Failure Cause, double IsBack)> Sizes =>
        populations.Sizes.Select(size => (size, Failure.Underflow, PopulationIsBack))
            .Concat(gaps.Select(gap => (gap.Size, Failure.RoundedToBarrier, 2 * MostMagnified)));

    /// <summary>The least distance from a barrier that keeps five digits, or three in single precision.</summary>
    public static Real LeastGap(Real level) =>
        (NumberFormat.Current.IsSingle ? 1e3 : 1e5) * NumberFormat.Current.Epsilon * Abs(level);

    public Flag IsLost(int i) => populations.IsLost(i);

    /// <summary>Whether a state is too near a barrier. One that is exactly on it has no gap to lose.</summary>
    public override SignFlag Alarm(StepResult step) =>
        Flag.Any(gaps.Select(gap => IsNear(step.Path.To.State[gap.State], gap.Level)));

    /// <summary>Notes that a state of this value is about to be set to 0.</summary>
    public void Lose(int i, Flag condition, Real value, Real time) => populations.Lose(i, condition, value, time);

    /// <summary>Sees a step that was taken while something may be lost, before any event at its end.</summary>
    public override void Check(StepResult result)
    {
        DenseStep step = result.Path;
        Flag.When(IsActive & (step.Length > 0), () =>
        {
            Release(step.To.State);
            Grow(step);
            Judge(step.TimeAt(1));
            controller.Limit(If(IsActive, longestStep, sweep.Time.End));
        });
        foreach ((int i, Real level, LogSize size) in gaps)
        {
            size.Lose(IsNear(step.To.State[i], level) & isPresent(i), step.TimeAt(1));
        }
    }

    public override void Finish(Point point, Real time)
    {
        if (sweep.Time.Until == Until.Settled)
        {
            HasLoss = Variable.Output(If(IsActive, 1, 0));
        }
    }

    /// <summary>Sees an event that is about to set the states to these formulas.</summary>
    public void Jump(Expr[] jump, Formulas evaluateJump, Real time, Reals x) => Flag.When(IsActive, () =>
    {
        populations.Jump(jump, evaluateJump, time, x);
        foreach ((int i, _, LogSize size) in gaps)
        {
            Real factor = Abs(evaluateJump([RateTerms.Slope(jump[i], i)], time, x)[0]);
            size.Add(Exponential.Log(Max(factor, NumberFormat.Current.Tiny)), time);
        }
    });

    private static Flag IsNear(Real value, Real level) => (Abs(level - value) < LeastGap(level)) & !value.Is(level);

    /// <summary>Stops following whatever the format can hold again.</summary>
    private void Release(Reals x)
    {
        populations.Release(x, isPresent);
        foreach ((int i, Real level, LogSize size) in gaps)
        {
            // A gap that an inflow has opened is sound. One that has grown out of its own rounding is not.
            Flag isOpen = Abs(level - x[i]) > 2 * LeastGap(level);
            Flag isMagnified = size.IsLost & (size.Rise > MostMagnified);
            termination.Fail(isMagnified & isOpen & isPresent(i), Failure.RoundedToBarrier);
            size.Regain(isOpen);
        }
    }

    /// <summary>Adds the step's growth, by the midpoint rule. It also settles how long the next may be.</summary>
    private void Grow(DenseStep step)
    {
        (Real time, Reals middle) = (step.TimeAt(0.5), step.PointAt(0.5).State);
        (Flag tooLong, Real longest) = populations.Grow(evaluate, time, middle, step.Length);
        foreach ((int i, _, LogSize size) in gaps)
        {
            Real growth = evaluate([RateTerms.Slope(sweep.System.States[i].Rate, i)], time, middle)[0];
            tooLong |= size.Grow(growth, step.Length, step.TimeAt(1));
        }

        // What is lost no longer holds the step back, which could then leap over the seasons.
        longestStep.Value = If(tooLong, 0.7 * step.Length, Max(longestStep, 1.3 * step.Length));
        longestStep.Value = If(longest < longestStep, longest, longestStep);
    }

    private void Judge(Real time)
    {
        Real longestSeason = LongestSeason * new Window(sweep.Time).Length;
        Pending.Value = (int)Failure.None;
        foreach ((LogSize size, Failure cause, double isBack) in Sizes)
        {
            termination.Fail(size.IsLost & (size.Value > isBack), cause);
            Pending.Value = If(size.IsReturning(time, longestSeason), (int)cause, Pending);
        }
    }
}
