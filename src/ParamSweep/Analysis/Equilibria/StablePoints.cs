using ParamSweep.Analysis.Measured;
using ParamSweep.Models;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// Looks for a stable fixed point that a wandering row may yet fall into. One instance serves one thread.
/// </summary>
internal sealed class StablePoints(OdeSystem system, MeasuredRow row)
{
    /// <summary>Newton's method starts from this many places within the sizes that the states have had.</summary>
    private const int Starts = 24;

    private readonly Newton newton = new(system);
    private readonly double[] point = new double[system.States.Count];

    public bool AnyNearOrbit()
    {
        for (int i = 0; i < point.Length; i++)
        {
            newton.Units[i] = row.Kernel.Unit(i).Known;
        }

        for (int attempt = 0; attempt < Starts; attempt++)
        {
            for (int i = 0; i < point.Length; i++)
            {
                double share = Scatter.Share(attempt, i);
                point[i] = row.KeptSign[i] ? Math.CopySign(share, row.Final[i]) : 2 * share - 1;
                point[i] *= row.Largest[i];
            }

            if (newton.Solve(row.EndTime, row.Inputs, point, perCapita: false) && IsWithinReach() && IsStable())
            {
                return true;
            }
        }

        return false;
    }

    private bool IsWithinReach()
    {
        for (int i = 0; i < point.Length; i++)
        {
            if (row.KeptSign[i] && point[i] * row.Final[i] < 0)
            {
                return false;
            }
        }

        return true;
    }

    private bool IsStable()
    {
        newton.Model.Evaluate(row.EndTime, point, row.Inputs);
        return newton.Spectrum(all: true) is { Real: < 0 };
    }
}
