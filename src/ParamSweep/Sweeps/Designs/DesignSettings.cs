namespace ParamSweep.Sweeps.Designs;

/// <summary>The rule that places a sweep's points.</summary>
internal enum DesignKind
{
    Grid,
    Sobol,
    LatinHypercube,
    Random,
}

/// <summary>What [sampling] asks for, from which a study can lay out points of its own.</summary>
/// <param name="Count">Null if none is given.</param>
internal sealed record DesignSettings(DesignKind Kind, long? Count, ulong Seed, bool HasTable);
