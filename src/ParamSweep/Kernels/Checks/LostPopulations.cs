using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using ParamSweep.Models;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Checks;

/// <summary>
/// The growth per head of populations that underflowed. It is read from the equations, with a trace of each put back.
/// Those that feed each other, as the exposed and the infectious do, are put back in their own proportions.
/// </summary>
internal sealed class LostPopulations
{
    /// <summary>A trace stays within this factor of its usual size.</summary>
    private const double MostShare = 1e4;

    private readonly OdeSystem system;
    private readonly SignTracker signs;
    private readonly Dictionary<int, LogSize> sizes;

    /// <summary>What flows into each population, whatever its own size.</summary>
    private readonly Expr[] inflows;

    /// <summary>Whether each state is fed, has a fixed growth of its own, and has no effect on what feeds it.</summary>
    private readonly bool[] isPassive;

    /// <summary>The size of each trace, relative to the others.</summary>
    private readonly Variables shares;

    public LostPopulations(OdeSystem system, SignTracker signs)
    {
        (this.system, this.signs) = (system, signs);
        sizes = Enumerable.Range(0, system.States.Count).Where(i => !system.States[i].IsAccumulator)
            .ToDictionary(i => i, _ => new LogSize());
        shares = new Variables(Reals.Of(system.States.Count, _ => 1));
        inflows = [.. system.States.Select((state, i) =>
            state.Kind == StateKind.Multiplicative || state.IsAccumulator ? 0 : RateTerms.Inflow(state.Rate, i))];
        int[][] reads = [.. system.States.Select(state => RateTerms.StatesIn(state.Rate))];
        isPassive = [.. system.States.Select((_, i) => IsFed(i) && HasFixedOwnGrowth(i) && !FeedsBack(reads, i))];
    }

    public IEnumerable<LogSize> Sizes => sizes.Values;

    /// <summary>The usual size of a trace: too small to affect anything, yet its square is a number.</summary>
    private static double Trace => Math.Pow(NumberFormat.Current.Tiny, 0.45);

    public Flag IsLost(int i) => sizes.TryGetValue(i, out LogSize? size) ? size.IsLost : false;

    public void Lose(int i, Flag condition, Real value, Real time)
    {
        if (sizes.TryGetValue(i, out LogSize? size))
        {
            Real share = Clamp(Abs(value) * (100 / UnderflowTracker.Faint), 1 / MostShare, MostShare);
            shares[i].Value = If(condition & !size.IsLost, share, shares[i]);
            size.Lose(condition, time);
        }
    }

    /// <summary>Stops following those that an inflow or an event has brought back, and those removed.</summary>
    public void Release(Reals x, Func<int, Flag> isPresent)
    {
        foreach ((int i, LogSize size) in sizes)
        {
            size.Regain((Abs(x[i]) > MostShare * UnderflowTracker.Faint) | !isPresent(i));
        }
    }

    /// <summary>Adds a step, given its middle.</summary>
    /// <returns>Whether it was too long to follow the growth, and the longest step that the shares allow.</returns>
    public (Flag TooLong, Real Longest) Grow(Formulas evaluate, Real time, Reals x, Real length)
    {
        Reals traced = WithTraces(x);
        Reals rates = evaluate([.. system.States.Select(state => state.Rate)], time, traced);
        Reals growth = Reals.Of(x.Count, i => If(IsLost(i), rates[i] / traced[i], 0));
        Reals ownGrowth = evaluate(
            [.. system.States.Select((s, i) => IsFed(i) ? RateTerms.Slope(s.Rate, i) : 0)], time, traced);
        Reals inflowGrowth = InflowGrowth(evaluate, time, traced, growth);
        (Real exchange, Real imbalance) = (0, 0);
        foreach (int i in sizes.Keys.Where(IsFed))
        {
            Real inflowPerHead = If(IsLost(i), Abs(growth[i] - ownGrowth[i]), 0);
            exchange = Max(exchange, inflowPerHead);
            imbalance = Max(imbalance, Min(inflowPerHead, Abs(growth[i] - inflowGrowth[i])));
        }

        // Shares that are out of balance give growth rates that last only a moment, so a long step cannot count them.
        Real soundLength = 1 / Min(exchange, imbalance);
        Flag tooLong = false;
        foreach ((int i, LogSize size) in sizes)
        {
            Flag counts = IsFed(i) ? length <= soundLength : true;

            // A passive state that decays can come back only with what feeds it, which is followed by itself.
            Real counted = isPassive[i] ? If(ownGrowth[i] < 0, ownGrowth[i], growth[i]) : growth[i];
            tooLong |= size.Grow(counted, If(counts, length, 0), time + 0.5 * length);
        }

        Rebalance(growth - inflowGrowth, length / Max(1, 2 * exchange * length));
        return (tooLong, 0.5 * soundLength);
    }

    public void Jump(Expr[] jump, Formulas evaluate, Real time, Reals x)
    {
        Reals traced = WithTraces(x);
        Reals after = evaluate(jump, time, traced);
        foreach ((int i, LogSize size) in sizes)
        {
            if (jump[i].Operation != Operation.State || jump[i].Index != i)
            {
                Real factor = Clamp(Abs(after[i] / traced[i]), NumberFormat.Current.Tiny, NumberFormat.Current.Huge);
                size.Add(Exponential.Log(factor), time);
            }
        }
    }

    /// <summary>Whether a state's rate reads, however indirectly, another whose rate reads it.</summary>
    private static bool FeedsBack(int[][] reads, int state)
    {
        HashSet<int> sources = [.. reads[state].Where(source => source != state)];
        for (var pending = new Stack<int>(sources); pending.TryPop(out int source);)
        {
            foreach (int further in reads[source].Where(sources.Add))
            {
                pending.Push(further);
            }
        }

        return sources.Contains(state);
    }

    private bool HasFixedOwnGrowth(int i) =>
        system.Events.Count == 0 && !RateTerms.Slope(system.States[i].Rate, i).IsContinuous;

    private Reals WithTraces(Reals x) =>
        Reals.Of(shares.Count, i => If(IsLost(i), Floats.TimesSign(Trace * shares[i].Value, signs.Side(i)), x[i]));

    /// <summary>The relative growth rate of each inflow; without one, that of its population.</summary>
    private Reals InflowGrowth(Formulas evaluate, Real time, Reals traced, Reals growth)
    {
        // The traces' rates are given as further states.
        Expr[] velocity = [.. inflows.Select((_, i) => Expr.State(inflows.Length + i))];
        Reals moving = new([.. traced, .. traced.Select((value, i) => value * growth[i])]);
        Reals changes = evaluate(Derivative.InDirection(inflows, velocity), time, moving);
        Reals sizesNow = evaluate(inflows, time, traced);
        return Reals.Of(inflows.Length, i =>
        {
            Real relative = changes[i] / sizesNow[i];
            return IsFed(i) ? If(relative.IsFinite, relative, growth[i]) : growth[i];
        });
    }

    /// <summary>Lets each share gain what its population gains on its inflow, over a short time.</summary>
    private void Rebalance(Reals lead, Real duration)
    {
        foreach (int i in sizes.Keys.Where(IsFed))
        {
            // Each of two that feed each other makes half the move, so that they do not grow or shrink together.
            Real gain = Clamp(0.5 * duration * lead[i], -0.5, 0.5);
            shares[i].Value = Clamp(shares[i].Value * (1 + gain + 0.5 * gain * gain), 1 / MostShare, MostShare);
        }
    }

    private bool IsFed(int i) => !inflows[i].IsConstant;
}
