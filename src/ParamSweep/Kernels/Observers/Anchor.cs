using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>The whole state at one peak, and the measure of how far from it a later point is.</summary>
/// <param name="followed">The states that count towards a distance.</param>
/// <param name="noise">The relative size of wiggles that the numerics alone can make.</param>
internal sealed class Anchor(
    Sweep sweep, IReadOnlyList<int> followed, IReadOnlyList<PeakDetector> detectors, double noise)
{
    /// <summary>Larger than any distance.</summary>
    public const double Far = 1e3;

    /// <summary>
    /// A state that hardly moves is measured against this share of the liveliest state's relative swing.
    /// </summary>
    private const double LeastSwing = 0.01;

    /// <summary>
    /// A population under this share of its greatest size, and still shrinking, no longer takes part.
    /// </summary>
    private const double Faded = 1e-6;

    /// <summary>A population is still shrinking if it is under this share of what it was at the anchor.</summary>
    private const double Shrunk = 0.999;

    /// <summary>A flow that covers under this share of the swing between two peaks gives no direction.</summary>
    public const double SlowestFlow = 0.01;

    /// <summary>
    /// A peak's time is corrected by at most this share of the time between peaks. A flat peak is so badly timed that,
    /// with less, some of its returns would seem to miss, and a multiple would pass for the period.
    /// </summary>
    private const double MostOvershoot = 0.05;

    /// <summary>With forcing, a point further along the flow is at another season, so less is corrected.</summary>
    private const double MostForcedOvershoot = 1e-3;

    private readonly bool isForced = followed.Any(i => sweep.System.States[i].Rate.Dependence.HasFlag(Dependence.Time));
    private readonly Variables state = new(Zeros(sweep));

    public Variable Time { get; } = Variable.Output(-1);

    /// <summary>Whether <see cref="Low"/> and <see cref="High"/> are outputs.</summary>
    public bool GivesRange { get; } = RulesNeedRange(sweep);

    /// <summary>Each state's range since the anchor.</summary>
    public Variables Low { get; } = Extremes(sweep);

    public Variables High { get; } = Extremes(sweep);

    /// <summary>The most swings that the flow at any measured point would cover between two peaks.</summary>
    public Variable FastestFlow { get; } = Variable.Output(0);

    public void MoveTo(Reals point, Real time)
    {
        Time.Value = time;
        state.Value = Low.Value = High.Value = point;
    }

    /// <summary>Widens a state's range to hold a value.</summary>
    public void Include(int i, Real value)
    {
        Low[i].Value = Min(Low[i], value);
        High[i].Value = Max(High[i], value);
    }

    /// <summary>A point's distance from the anchor across the flow, and the time by which it is past it.</summary>
    /// <param name="spacing">The mean time between peaks.</param>
    public (Real Distance, Real Overshoot) Measure(Point point, Real spacing)
    {
        Reals x = point.State;
        Real liveliest = Min(1, EachFollowed(i => RelativeSwing(i, x[i])).MaxNorm());
        Reals weight = EachFollowed(i => Weight(i, x[i], liveliest));
        Reals gap = Times(weight, EachFollowed(i => x[i] - state[i]));
        Reals flow = Times(weight, EachFollowed(i => point.Slope[i] * spacing));
        FastestFlow.Value = Max(FastestFlow, flow.MaxNorm());

        // The time of a peak is less exact than the state, so the gap along the flow is taken out.
        Real along = Reals.Dot(gap, flow) / (Reals.Dot(flow, flow) + SlowestFlow * SlowestFlow);
        double most = isForced ? MostForcedOvershoot : MostOvershoot;
        along = Clamp(along, -most, most);
        Real distance = Min((gap - along * flow).MaxNorm(), Far);

        // Where only fading populations still swing, nothing returns.
        return (If(liveliest > noise, distance, Far), along * spacing);
    }

    private static Reals Zeros(Sweep sweep) => Reals.Of(sweep.System.States.Count, _ => 0);

    private static bool RulesNeedRange(Sweep sweep)
    {
        bool mayChatter = sweep.System.HasSwitches && !sweep.Solver.IsControlled;
        return sweep.System.IsForced || sweep.Summaries.Lyapunov || mayChatter;
    }

    private static Variables Extremes(Sweep sweep) =>
        RulesNeedRange(sweep) ? Variables.Output(Zeros(sweep)) : new Variables(Zeros(sweep));

    private static Reals Times(Reals a, Reals b) => Reals.Of(a.Count, i => a[i] * b[i]);

    private Reals EachFollowed(Func<int, Real> item) => new(followed.Select(item));

    private Real Swing(int i, Real x) => Max(High[i], x) - Min(Low[i], x);

    /// <summary>A state's own size if it keeps its sign, and otherwise the greatest that it has had.</summary>
    private Real Level(int i, Real x) => Max(If(detectors[i].KeepsSign, Abs(state[i]), detectors[i].Size), Abs(x));

    private Flag IsFading(int i, Real x) => detectors[i].KeepsSign
        & (Max(High[i], -Low[i].Value) < Faded * detectors[i].Size) & (Abs(x) <= Shrunk * Abs(state[i]));

    private Real RelativeSwing(int i, Real x) =>
        If(IsFading(i, x), 0, Swing(i, x) / (Level(i, x) + NumberFormat.Current.Tiny));

    private Real Weight(int i, Real x, Real liveliest)
    {
        // A population must come back to its own size, however small, or a heteroclinic cycle would pass.
        Real yardstick = If(detectors[i].KeepsSign, Min(Swing(i, x), Level(i, x)), Swing(i, x));
        Real scale = Max(yardstick, LeastSwing * liveliest * Level(i, x));
        return If(IsFading(i, x) | (scale < NumberFormat.Current.Tiny), 0, 1 / scale);
    }
}
