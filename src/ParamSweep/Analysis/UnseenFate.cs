using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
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

    /// <summary>The number of a row's fate.</summary>
    public Real Of(Findings row)
    {
        Flag hasEnding = !row.Is(Regime.Failed) & !row.Is(Regime.Diverged);
        return sweep.Extinction is null
            ? Real.If(hasEnding & HasVanished(row.Measured), (int)UnseenFate.Vanished, (int)UnseenFate.None)
            : Real.If(hasEnding & HasRecovered(row, sweep.Extinction), (int)UnseenFate.Recovered, (int)UnseenFate.None);
    }

    private static Flag HasRecovered(Findings row, ExtinctionSettings settings)
    {
        Flag any = false;
        for (int i = 0; i < row.Final.Length && settings.Action == ExtinctionAction.Record; i++)
        {
            if (settings.Thresholds[i] is { } threshold)
            {
                any |= !row.Extinctions!.Time(i).IsNaN & (row.Final[i] > threshold);
            }
        }

        return any;
    }

    private Flag HasVanished(KernelOutputs row)
    {
        Flag any = false;
        foreach (int i in populations)
        {
            any |= row.Final(i) < VanishedShare * row.Largest(i);
        }

        return any;
    }
}
