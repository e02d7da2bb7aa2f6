namespace ParamSweep.Sweeps;

/// <summary>
/// Turns the user's times into the time since the start, which is all that a kernel knows, and back. It works in
/// decimals, in which 1900.1 is exactly 0.1 after 1900.
/// </summary>
internal static class Clock
{
    /// <summary>Decimals hold numbers up to about this.</summary>
    private const double LargestDecimal = 1e28;

    public static double Elapsed(double start, double time) => TimeAfter(-start, time);

    public static double TimeAfter(double start, double elapsed)
    {
        bool fitsDecimals = Math.Abs(start) < LargestDecimal && Math.Abs(elapsed) < LargestDecimal;
        return start != 0 && fitsDecimals ? (double)((decimal)start + (decimal)elapsed) : start + elapsed;
    }
}
