using ParamSweep.Analysis.Measured;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>What became of a row's populations that its extinction columns do not show.</summary>
internal enum UnseenFate : byte
{
    None,

    /// <summary>One has all but vanished, and the sweep has no threshold.</summary>
    Vanished,

    /// <summary>One was counted as extinct, and ends above its threshold.</summary>
    Recovered,
}

/// <summary>Finds each row's <see cref="UnseenFate"/>.</summary>
internal sealed class UnseenFates(Sweep sweep)
{
    /// <summary>A population has vanished if it ends under this share of its greatest size.</summary>
    public const double VanishedShare = 1e-9;

    private readonly int[] populations = [.. Enumerable.Range(0, sweep.System.States.Count)
        .Where(i => sweep.System.States[i] is { Kind: StateKind.Multiplicative, MayStartNegative: false })];

    public UnseenFate Of(MeasuredRow row, RowVerdict verdict)
    {
        if (verdict.Regime is Regime.Failed or Regime.Diverged)
        {
            return UnseenFate.None;
        }

        if (sweep.Extinction is null)
        {
            return HasVanished(row) ? UnseenFate.Vanished : UnseenFate.None;
        }

        bool mayRecover = sweep.Extinction.Action == ExtinctionAction.Record && verdict.FirstExtinct >= 0;
        return mayRecover && HasRecovered(verdict, sweep.Extinction) ? UnseenFate.Recovered : UnseenFate.None;
    }

    private static bool HasRecovered(RowVerdict verdict, ExtinctionSettings extinction)
    {
        for (int i = 0; i < verdict.Final.Length; i++)
        {
            if (!double.IsNaN(verdict.ExtinctionTime[i]) && verdict.Final[i] > extinction.Thresholds[i])
            {
                return true;
            }
        }

        return false;
    }

    private bool HasVanished(MeasuredRow row)
    {
        foreach (int i in populations)
        {
            if (row.Final[i] < VanishedShare * row.Largest[i])
            {
                return true;
            }
        }

        return false;
    }
}
