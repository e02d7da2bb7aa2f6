using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// The tests that the rules for <c>chaotic</c>, <c>quasiperiodic</c> and <c>irregular</c> share. An orbit that never
/// repeats must keep coming back near its anchor, so that it is known to be bounded and not in transit.
/// </summary>
internal static class AperiodicOrbit
{
    /// <summary>Fewer peaks than this cannot show that an orbit never repeats.</summary>
    public const int FewestPeaks = 24;

    /// <summary>A candidate period that has come round this often has stood the test of time.</summary>
    private const int ManyReturns = 3;

    /// <summary>A return this much nearer than the other peaks, or than chance gives, hints at a cycle.</summary>
    private const double StrikinglyNear = 0.1;

    /// <summary>So do many returns that all stay within this share of the orbit's range.</summary>
    private const double StaysNear = 0.25;

    /// <summary>An orbit whose late peaks all lie this many swings from the anchor has left it behind.</summary>
    private const double Departed = 2;

    /// <summary>Whether any of the three verdicts is open to an orbit that is neither at rest nor periodic.</summary>
    public static Flag IsPossible(OrbitEvidence orbit)
    {
        Flag hasLeftAnchor = orbit.Late.NearestLate > Departed;
        Flag isPossible = !orbit.IsPlanar & !hasLeftAnchor & !NearlyCloses(orbit.Late);
        if (orbit.Influences is { } influences && isPossible.Known)
        {
            return influences.KeptTheirRules && !influences.MakeChatter(orbit.Late);
        }

        return isPossible;
    }

    /// <summary>
    /// An orbit that never repeats keeps bettering its nearest return. One whose early return stands, or is far nearer
    /// than its count of peaks would give by chance, may be closing slowly on a cycle.
    /// </summary>
    public static Flag MayBeClosing(Returns returns)
    {
        Real range = returns.FarthestLate;
        Real byChance = range / returns.Peaks;
        Flag staysNear = returns.Drift < StaysNear * range;
        Flag isStriking = returns.Drift < StrikinglyNear * If(returns.Miss > byChance, returns.Miss, byChance);
        return Flag.If(returns.Count >= ManyReturns, staysNear, isStriking);
    }

    /// <summary>Whether the orbit came back near its anchor late in a search, ranging as widely as before.</summary>
    /// <param name="nearness">How near the anchor some late peak must come, as a share of the orbit's range.</param>
    /// <param name="rangeChange">By what share that range may differ between the halves of the search.</param>
    public static Flag Revisits(Returns returns, double nearness, double rangeChange) =>
        (returns.Peaks >= FewestPeaks)
        & (returns.NearestLate <= nearness * returns.FarthestLate)
        & (Abs(returns.FarthestLate - returns.FarthestEarly) <= rangeChange * returns.FarthestLate);

    private static Flag NearlyCloses(Returns returns) =>
        (returns.Count >= ManyReturns) & (returns.Drift < StrikinglyNear * Min(1, returns.Miss));
}
