using ParamSweep.Expressions;
using ParamSweep.Kernels.Functions;
using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// The growth per head of populations that underflowed. It is read from the equations, with a trace of each put back.
/// Those that feed each other, as the exposed and the infectious do, are put back in their own proportions.
/// </summary>
internal sealed class Traces
{
    /// <summary>A trace stays within this factor of its usual size.</summary>
    private const double MostShare = 1e4;

    private readonly OdeSystem system;
    private readonly Signs signs;
    private readonly Dictionary<int, LogSize> sizes;

    /// <summary>For each population with an inflow, the other states that may feed it.</summary>
    private readonly Dictionary<int, int[]> sources = [];

    /// <summary>The size of each trace, relative to the others.</summary>
    private readonly Variables shares;

    public Traces(OdeSystem system, Signs signs)
    {
        (this.system, this.signs) = (system, signs);
        sizes = Enumerable.Range(0, system.States.Count).Where(i => !system.States[i].IsAccumulator)
            .ToDictionary(i => i, _ => new LogSize());
        shares = new Variables(Reals.Of(system.States.Count, _ => 1));
        foreach (int i in sizes.Keys.Where(i => system.States[i].Kind != StateKind.Multiplicative))
        {
            sources[i] = RateTerms.StatesIn(RateTerms.Inflow(system.States[i].Rate, i));
        }
    }

    public IEnumerable<LogSize> Sizes => sizes.Values;

    /// <summary>The usual size of a trace: too small to affect anything, while the product of two is a number.</summary>
    private static double Trace => Math.Pow(NumberFormat.Current.Tiny, 0.45);

    public Flag IsLost(int i) => sizes.TryGetValue(i, out LogSize? size) ? size.IsLost : false;

    public void Lose(int i, Flag condition, Real value, Real time)
    {
        if (sizes.TryGetValue(i, out LogSize? size))
        {
            Real share = Clamp(Abs(value) * (100 / Recovery.Faint), 1 / MostShare, MostShare);
            shares[i].Value = If(condition & !size.IsLost, share, shares[i]);
            size.Lose(condition, time);
        }
    }

    /// <summary>Stops following those that an inflow or an event has brought back, and those that are removed.</summary>
    public void Release(Reals x, Func<int, Flag> applies)
    {
        foreach ((int i, LogSize size) in sizes)
        {
            size.Regain((Abs(x[i]) > MostShare * Recovery.Faint) | !applies(i));
        }
    }

    /// <summary>Adds a step, given its middle. Returns whether it was too long for the growth to be followed.</summary>
    public Flag Grow(Formulas evaluate, Real time, Reals x, Real length)
    {
        Reals traced = WithTraces(x);
        Reals rates = evaluate([.. system.States.Select(state => state.Rate)], time, traced);
        Reals growth = Reals.Of(x.Count, i => If(IsLost(i), rates[i] / traced[i], 0));
        Reals ownGrowth = evaluate(
            [.. system.States.Select((s, i) => sources.ContainsKey(i) ? RateTerms.Slope(s.Rate, i) : 0)], time, traced);
        Flag tooLong = false;
        foreach ((int i, LogSize size) in sizes)
        {
            Real lasting = sources.ContainsKey(i) ? Lasting(i, growth, ownGrowth[i]) : growth[i];
            tooLong |= size.Grow(lasting, length, time + 0.5 * length);
        }

        Rebalance(growth, ownGrowth, length);
        return tooLong;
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

    private Reals WithTraces(Reals x) =>
        Reals.Of(shares.Count, i => If(IsLost(i), Floats.TimesSign(Trace * shares[i].Value, signs.Side(i)), x[i]));

    /// <summary>A population cannot go on growing much faster than both its sources and its own kind make it.</summary>
    private Real Lasting(int i, Reals growth, Real ownGrowth)
    {
        Real fastest = ownGrowth;
        foreach (int source in sources[i])
        {
            fastest = If(IsLost(source), Max(fastest, growth[source]), fastest);
        }

        return Min(growth[i], fastest + 0.5 * Abs(ownGrowth));
    }

    /// <summary>Lets each share gain what its population gains on its sources, as far as one step safely can.</summary>
    private void Rebalance(Reals growth, Reals ownGrowth, Real length)
    {
        Real fastestExchange = 0;
        foreach (int i in sources.Keys)
        {
            fastestExchange = Max(fastestExchange, If(IsLost(i), Abs(growth[i] - ownGrowth[i]), 0));
        }

        Real duration = length / Max(1, 2 * fastestExchange * length);
        foreach ((int i, int[] feeders) in sources)
        {
            (Real sum, Real count) = (growth[i], 1);
            foreach (int source in feeders)
            {
                (sum, count) = (sum + growth[source], count + If(IsLost(source), 1, 0));
            }

            Real gain = Clamp(duration * (growth[i] - sum / count), -0.5, 0.5);
            shares[i].Value = Clamp(shares[i].Value * (1 + gain + 0.5 * gain * gain), 1 / MostShare, MostShare);
        }
    }
}
