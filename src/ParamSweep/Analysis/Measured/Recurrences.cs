namespace ParamSweep.Analysis.Measured;

/// <summary>What the two searches for a return of the whole state found.</summary>
/// <param name="States">The states that must return for the orbit to repeat. Lags refer to the first.</param>
/// <param name="Whole">The search over the whole window.</param>
/// <param name="Late">The search over the window's last part.</param>
internal sealed record Recurrences(int[] States, Returns Whole, Returns Late);
