using ParamSweep.Kernels.Driver;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>Judges whether a population that became too small to hold would have come back.</summary>
internal sealed class LostPopulations(Sweep sweep, Trajectory trajectory, Readings row, Finding finding)
{
    private readonly Newton newton = new(sweep.System);

    public bool CouldRecover()
    {
        for (int i = 0; i < finding.Final.Length; i++)
        {
            bool isRemoved = sweep.Extinction?.Action == ExtinctionAction.Remove && finding.ExtinctionTime[i] >= 0;
            if (sweep.System.States[i].Kind == StateKind.Multiplicative && row[trajectory.Guard.Lost[i]] > 0
                && !isRemoved && newton.InvasionRate(finding.EndTime, row.Inputs, finding.Final, i) > 0)
            {
                return true;
            }
        }

        return false;
    }
}
