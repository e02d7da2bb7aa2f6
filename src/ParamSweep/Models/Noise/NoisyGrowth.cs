using ParamSweep.Expressions;

namespace ParamSweep.Models.Noise;

/// <summary>What noise takes from a rare population's growth: by Itô's lemma, half its variance per head.</summary>
internal static class NoisyGrowth
{
    /// <summary>The system in which each population's rate per head is the mean rate of its logarithm.</summary>
    public static OdeSystem InLogarithms(OdeSystem system)
    {
        StateEquation[] states = [.. system.States];
        foreach ((int i, Expr strength) in system.Noise.SelectMany(process => process.Terms))
        {
            if (states[i].Kind == StateKind.Multiplicative)
            {
                states[i] = states[i] with { Rate = states[i].Rate - 0.5 * (strength / Expr.State(i)) * strength };
            }
        }

        return system with { States = states };
    }
}
