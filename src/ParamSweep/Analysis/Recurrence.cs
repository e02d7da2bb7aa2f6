using ParamSweep.Kernels;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>Applies the rules for a moving row. A sweep that does not look for cycles leaves it unsettled.</summary>
internal sealed class Recurrence
{
    private readonly PeriodicRule? periodic;
    private readonly AperiodicRules? aperiodic;

    public Recurrence(
        Sweep sweep, Trajectory trajectory, KernelOutputs row, RowVerdict verdict, EventConstraints events)
    {
        if (trajectory.Cycle is { } cycle)
        {
            var orbit = new OrbitEvidence(sweep, trajectory, cycle, row, verdict, events);
            periodic = new PeriodicRule(sweep, trajectory, row, verdict, events, orbit);
            aperiodic = new AperiodicRules(sweep, events, orbit);
        }
    }

    /// <inheritdoc cref="PeriodicRule.Holds(Spectrum?)"/>
    public bool IsPeriodic(Spectrum? circled) => periodic?.Holds(circled) ?? false;

    /// <inheritdoc cref="AperiodicRules.Judge"/>
    public Regime Otherwise() => aperiodic?.Judge() ?? Regime.Unsettled;
}
