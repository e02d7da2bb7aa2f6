namespace ParamSweep.Plots.Reduction;

/// <summary>Why a row's numbers describe no attractor, from the mildest reason to the worst.</summary>
internal enum Trouble : byte
{
    None,
    Unsettled,
    Diverged,
    Failed,
}
