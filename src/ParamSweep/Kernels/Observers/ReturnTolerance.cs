namespace ParamSweep.Kernels.Observers;

/// <summary>How near its anchor an orbit must come to have returned. The kernel and the verdicts share these.</summary>
internal static class ReturnTolerance
{
    /// <summary>How near an attracting cycle an orbit must have come, relative to its swing.</summary>
    public const double Settled = 3e-5;

    /// <summary>The drift in one cycle that is put down to the numerics, as a multiple of a step's error.</summary>
    public const double DriftPerError = 100;

    /// <summary>However coarse the steps, no more drift than this in a cycle is put down to them.</summary>
    public const double MostDriftPerCycle = 3e-4;
}
