using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>
/// Keeps the whole state at one peak, the anchor, and measures how near each later peak of the same state comes to it.
/// The nearest gives the candidate period, in any number of peaks, with no history stored.
/// </summary>
internal sealed class ReturnSearch(Sweep sweep, double begin, double noise)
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

    /// <summary>
    /// For this share of the search the swings are still being found, so distances come out too large.
    /// </summary>
    private const double Gauging = 0.1;

    private readonly Variable lead = new(-1);
    private readonly Variable peakFraction = new(-1);
    private readonly Variable closest = new(Far);
    private readonly Variable candidate = new(0);
    private readonly Variable firstStatePeaks = new(0);
    private readonly Variables anchor = new(Zeros(sweep));
    private readonly Variables low = new(Zeros(sweep));
    private readonly Variables high = new(Zeros(sweep));

    public Variable AnchorTime { get; } = Variable.Output(-1);

    /// <summary>Peaks of the anchor's state since the anchor.</summary>
    public Variable Peaks { get; } = Variable.Output(0);

    /// <summary>How often the candidate period has come round, and when it last did.</summary>
    public Variable Returns { get; } = Variable.Output(0);

    public Variable ReturnTime { get; } = Variable.Output(0);

    /// <summary>Peaks of the first state between the anchor and the last return.</summary>
    public Variable ReturnPeaks { get; } = Variable.Output(0);

    /// <summary>The greatest distance from the anchor at those returns.</summary>
    public Variable Drift { get; } = Variable.Output(Far);

    /// <summary>The least distance at any other peak.</summary>
    public Variable Miss { get; } = Variable.Output(Far);

    /// <summary>
    /// The greatest distance in the first half of the search and in the second, and the least in the second.
    /// </summary>
    public Variable FarthestEarly { get; } = Variable.Output(0);

    public Variable FarthestLate { get; } = Variable.Output(0);

    public Variable NearestLate { get; } = Variable.Output(Far);

    /// <summary>When each state had its highest peak; -1 if it had none.</summary>
    public Variables TopTime { get; } = Variables.Output(Reals.Of(sweep.System.States.Count, _ => -1));

    public void SeeTurn(int i, Real value, Flag isPeak, Real fraction, Real time)
    {
        Flag peak = isPeak & (time >= begin);
        Flag anchors = peak & (lead.Value < 0);
        lead.Value = If(anchors, i, lead);
        peakFraction.Value = If(peak & lead.Value.Is(i), fraction, peakFraction);
        TopTime[i].Value = If(peak & ((value > high[i]) | (TopTime[i].Value < 0)), time, TopTime[i]);
        low[i].Value = Min(low[i], value);
        high[i].Value = Max(high[i], value);
        if (i == 0)
        {
            firstStatePeaks.Value += If(peak & !anchors, 1, 0);
        }
    }

    public void Compare(Step step, Variables size) => Flag.When(peakFraction.Value >= 0, () =>
    {
        Point point = step.PointAt(peakFraction);
        Real time = step.TimeAt(peakFraction);
        peakFraction.Value = -1;
        Flag anchored = AnchorTime.Value >= 0;
        Flag.When(anchored, () =>
        {
            (Real distance, Real overshoot) = Measure(point, time, size.Value);
            Record(distance, time - overshoot, noise + step.Error);
        });
        Flag.When(!anchored, () =>
        {
            AnchorTime.Value = time;
            anchor.Value = low.Value = high.Value = point.State;
        });
    });

    private static Reals Zeros(Sweep sweep) => Reals.Of(sweep.System.States.Count, _ => 0);

    /// <summary>The distance from the anchor across the flow, and the time by which the point is past it.</summary>
    private (Real Distance, Real Overshoot) Measure(Point point, Real time, Reals size)
    {
        double tiny = NumberFormat.Current.Tiny;
        Reals x = point.State;
        Reals swing = Reals.Of(x.Count, i => Max(high[i], x[i]) - Min(low[i], x[i]));
        Reals level = Reals.Of(x.Count, i => IsSigned(i) ? Max(size[i], Abs(x[i])) : Max(Abs(anchor[i]), Abs(x[i])));
        Real liveliest = Min(1, Reals.Of(x.Count, i => swing[i] / (level[i] + tiny)).Norm());
        Reals weight = Reals.Of(x.Count, i =>
        {
            // A population must come back to its own size, however small, or a heteroclinic cycle would pass.
            Real scale = Max(IsSigned(i) ? swing[i] : Min(swing[i], level[i]), LeastSwing * liveliest * level[i]);
            Flag fading = !IsSigned(i) & (Abs(high[i]) < Faded * size[i]) & (Abs(x[i]) <= Abs(anchor[i]));
            return If(fading | (scale < tiny), 0, 1 / scale);
        });

        // The time of a peak is less exact than the state, so the gap along the flow is taken out. A flow that would
        // cover under a hundredth of the swing in the time between peaks gives no direction.
        Real spacing = (time - AnchorTime) / (Peaks.Value + 1);
        Reals gap = Reals.Of(x.Count, i => (x[i] - anchor[i]) * weight[i]);
        Reals flow = Reals.Of(x.Count, i => point.Slope[i] * spacing * weight[i]);
        Real along = Clamp(Dot(gap, flow) / (Dot(flow, flow) + 1e-4), -1e-3, 1e-3);
        return (Min((gap - along * flow).Norm(), Far), along * spacing);
    }

    private static Real Dot(Reals a, Reals b) => a.Zip(b, (p, q) => p * q).Aggregate((sum, term) => sum + term);

    private bool IsSigned(int i) => sweep.System.States[i].Kind == StateKind.Signed;

    private void Record(Real distance, Real time, Real uncertainty)
    {
        Peaks.Value += 1;
        Flag nearer = distance + uncertainty < 0.5 * closest.Value;
        Flag due = Peaks.Value.Is(candidate.Value * (Returns.Value + 1));
        Miss.Value = If(nearer, Min(Miss, closest), If(due, Miss, Min(Miss, distance)));
        Drift.Value = If(nearer, distance, If(due, Max(Drift, distance), Drift));
        Returns.Value = If(nearer, 1, Returns.Value + If(due, 1, 0));
        ReturnTime.Value = If(nearer | due, time, ReturnTime);
        ReturnPeaks.Value = If(nearer | due, firstStatePeaks, ReturnPeaks);
        candidate.Value = If(nearer, Peaks, candidate);
        closest.Value = If(nearer, distance, closest);

        double length = sweep.Time.End - begin;
        Flag late = time > begin + length / 2;
        FarthestEarly.Value = If(late | (time < begin + Gauging * length), FarthestEarly, Max(FarthestEarly, distance));
        FarthestLate.Value = If(late, Max(FarthestLate, distance), FarthestLate);
        NearestLate.Value = If(late, Min(NearestLate, distance), NearestLate);
    }
}
