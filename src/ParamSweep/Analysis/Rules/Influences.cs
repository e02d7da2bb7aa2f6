using ParamSweep.Analysis.Measured;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// What forcing, events and switches mean for a moving row. Only the host judges models that have any, so these are
/// plain numbers.
/// </summary>
internal sealed class Influences(Sweep sweep, MeasuredRow row, RowVerdict verdict, EventConstraints events)
{
    private readonly RateJumps? jumps =
        sweep.System.HasSwitches && !sweep.Solver.IsControlled ? new(sweep.System) : null;

    private readonly ForcingPeriod? forcing =
        sweep.System.IsForced ? new(sweep.System, row.Kernel.Recurrences!.States, row, events.Series) : null;

    /// <summary>Null unless time acts on the row.</summary>
    public ForcingPeriod? Forcing => verdict.IsForced ? forcing : null;

    /// <summary>Whether forcing or recurring events set the orbit's pace.</summary>
    public bool Drive => verdict.IsForced || events.Recurs;

    /// <summary>
    /// Whether the same equations and events held all through the window, with neither chance nor a record of readings
    /// to make the orbit wander.
    /// </summary>
    public bool KeptTheirRules =>
        !events.IsRandom && !events.Series.FollowsRecord && events.CalmFrom <= row.WindowStart;

    /// <summary>Whether the events, too, have repeated with a period since a search began.</summary>
    public bool Repeat(Returns returns, double period) => events.Repeats(period, returns.AnchorTime.Known);

    /// <summary>Whether a bare step makes the orbit, by hopping over a switch where the model would slide.</summary>
    public bool MakeChatter(Returns returns) =>
        jumps is not null && !Drive && jumps.MakeChatter(returns, sweep.Solver.Step!.Value, row.Inputs);
}
