using ParamSweep.Compiler;
using ParamSweep.Kernels.Checks;
using ParamSweep.Kernels.Noise;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events;

/// <summary>Does what the sweep asks for when a state falls to its threshold. Each action is a subclass.</summary>
/// <param name="bridge">Finds the falls that noise brings about within a step. Null without noise.</param>
internal abstract class ExtinctionHandler(ExtinctionTimes times, BrownianBridge? bridge) : Callback
{
    public override bool WatchesTurns => true;

    protected ExtinctionTimes Times => times;

    protected BrownianBridge? Bridge => bridge;

    public override SignFlag Alarm(StepResult step) => times.LateArrivalAppears(step.Path.To.State);

    public override void Check(StepResult step) => times.WatchLateArrivals(step.Path.To.State);

    /// <summary>An event may bring a late arrival, or take a state to its threshold at once.</summary>
    public override void CheckJump(DenseStep moment, Reals state)
    {
        times.WatchLateArrivals(state);
        Reals falls = Reals.Of(moment.Count, i => If(times.Reaches(state, i), 0, ExtinctionTimes.NoFall));
        times.Record(moment, falls, upTo: 1);
    }

    /// <summary>The fraction of the step at which each state falls, along its path or between its ends.</summary>
    protected Reals Falls(DenseStep step)
    {
        Reals falls = times.Falls(step);
        return bridge is null ? falls : new Reals(falls.Zip(bridge.Touches, Min));
    }
}

/// <summary>The action <c>record</c>: the time is noted, and the row goes on as if nothing had happened.</summary>
internal sealed class RecordExtinction(ExtinctionTimes times, BrownianBridge? bridge) : ExtinctionHandler(times, bridge)
{
    /// <summary>
    /// The <see cref="SafeRange"/> sees a step that ends under a threshold, but not a dip within one.
    /// </summary>
    public override Flag IsAlarmedByTurn(StepResult step) => Times.MayFall(step.Path);

    public override void Check(StepResult step)
    {
        Times.Record(step.Path, Falls(step.Path), upTo: 1);
        base.Check(step);
    }
}

/// <summary>
/// The action <c>remove</c>: the step is cut at the fall. The <see cref="Discontinuity"/> that follows every cut
/// restarts the integrator, which sets each fallen state to 0, and the equations hold it there.
/// </summary>
internal class CutAtExtinction(
    ExtinctionTimes times, BrownianBridge? bridge, IntegratorState integrator, FailureDetector failures)
    : ExtinctionHandler(times, bridge)
{
    public override StepResult Adjust(StepResult step)
    {
        var kept = new Variable(1);
        Flag.When(Times.MayFall(step.Path) | (Bridge?.HasTouch ?? false), () => CutAtFirstFall(step, kept));
        DenseStep path = step.Path with { Length = step.Path.Length * kept, To = integrator.Here };
        Flag isCut = step.IsAccepted & (path.Length < step.TrialLength);
        return step with { Path = path, Share = step.Share * kept, IsCut = isCut };
    }

    private void CutAtFirstFall(StepResult step, Variable kept)
    {
        // A step that has broken down must fail the row, and not pass for an extinction.
        failures.Check(step);
        Reals falls = Falls(step.Path);
        Real first = falls.Aggregate(Min);
        Flag.When(first <= 1, () =>
        {
            // Falls within rounding of each other are one event. A cut step is always shorter than a whole one.
            double epsilon = NumberFormat.Current.Epsilon;
            Real last = Min(first + Math.Sqrt(epsilon), 1);
            kept.Value = Min(first, 1 - 4 * epsilon);
            integrator.Rewind(step, kept);
            if (Bridge is not null)
            {
                integrator.State.Value = Bridge.AtFall(step.Path.TimeAt(kept), integrator.State.Value, falls, last);
            }

            Times.Record(step.Path, falls, upTo: last);
        });
    }
}

/// <summary>The action <c>stop</c>: the step is cut at the fall, and the row ends there.</summary>
internal sealed class StopAtExtinction(
    ExtinctionTimes times,
    BrownianBridge? bridge,
    IntegratorState integrator,
    FailureDetector failures,
    Termination termination)
    : CutAtExtinction(times, bridge, integrator, failures)
{
    public override void Start() => StopIfAnyHasFallen();

    public override void CheckJump(DenseStep moment, Reals state)
    {
        base.CheckJump(moment, state);
        StopIfAnyHasFallen();
    }

    private void StopIfAnyHasFallen() =>
        termination.End(Flag.Any(Times.Watched.Select(Times.HasFallen)), Outcome.Extinct);
}
