using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>
/// The rules for an orbit that never repeats: chaotic or quasiperiodic, or irregular if no exponent tells them apart.
/// Each needs the orbit to keep coming back near its anchor, so that it is known to be bounded and not in transit.
/// </summary>
internal sealed class AperiodicRules(Sweep sweep, EventConstraints events, OrbitEvidence orbit)
{
    /// <summary>Fewer peaks than this cannot show that an orbit never repeats.</summary>
    private const int FewestPeaks = 24;

    /// <summary>A candidate period that has come round this often has stood the test of time.</summary>
    private const int ManyReturns = 3;

    /// <summary>A return this much nearer than the other peaks, or than chance gives, hints at a cycle.</summary>
    private const double StrikinglyNear = 0.1;

    /// <summary>So do many returns that all stay within this share of the orbit's range.</summary>
    private const double StaysNear = 0.25;

    /// <summary>An orbit whose late peaks all lie this many swings from the anchor has left it behind.</summary>
    private const double Departed = 2;

    /// <summary>
    /// Late in the window, chaos keeps over this share of its exponent. A transient that has ended does not.
    /// </summary>
    private const double LastingShare = 0.25;

    /// <summary>A period that has doubled three times has a multiple of this many peaks.</summary>
    private const int ThriceDoubled = 8;

    /// <summary>Chaos may take long to revisit a place, and its range varies from stretch to stretch.</summary>
    private static readonly Revisit Chaos = new(Nearness: 0.4, RangeChange: double.PositiveInfinity);

    /// <summary>A torus is covered evenly, so its range is the same to a fine margin in any long stretch.</summary>
    private static readonly Revisit Torus = new(Nearness: 0.1, RangeChange: 0.005);

    /// <summary>With no exponent, the returns alone must rule out a transient.</summary>
    private static readonly Revisit Irregularity = new(Nearness: 0.15, RangeChange: 0.15);

    /// <summary>The regime of an orbit that is neither at rest nor periodic.</summary>
    public Regime Judge()
    {
        bool rulesChange = events.IsRandom || events.CalmFrom > sweep.Time.Transient;
        bool isPassing = NearlyCloses(orbit.Late) || orbit.Late.NearestLate > Departed;
        if (rulesChange || orbit.IsPlanar || isPassing || orbit.IsChatter(orbit.Late))
        {
            return Regime.Unsettled;
        }

        if (orbit.Growth is not { } growth)
        {
            return IsIrregular() ? Regime.Irregular : Regime.Unsettled;
        }

        if (IsChaotic(growth))
        {
            return Regime.Chaotic;
        }

        return IsQuasiperiodic(growth) ? Regime.Quasiperiodic : Regime.Unsettled;
    }

    private static bool NearlyCloses(Returns returns) =>
        returns.Count >= ManyReturns && returns.Drift < StrikinglyNear * Math.Min(1, returns.Miss);

    /// <summary>
    /// An orbit that never repeats keeps bettering its nearest return. One whose early return stands, or is far nearer
    /// than its count of peaks would give by chance, may be closing slowly on a cycle.
    /// </summary>
    private static bool MayBeClosing(Returns returns)
    {
        double range = returns.FarthestLate;
        if (returns.Count >= ManyReturns)
        {
            return returns.Drift < StaysNear * range;
        }

        return returns.Drift < StrikinglyNear * Math.Max(returns.Miss, range / returns.Peaks);
    }

    /// <summary>Whether the orbit came back near its anchor late in a search, ranging as widely as before.</summary>
    private static bool Revisits(Returns returns, Revisit limits) =>
        returns.Peaks >= FewestPeaks
        && returns.NearestLate <= limits.Nearness * returns.FarthestLate
        && Math.Abs(returns.FarthestLate - returns.FarthestEarly) <= limits.RangeChange * returns.FarthestLate;

    private bool IsChaotic(double growth) =>
        growth > orbit.TellingGrowth
        && orbit.LateExponent > LastingShare * growth / orbit.Window
        && (Revisits(orbit.Whole, Chaos) || Revisits(orbit.Late, Chaos));

    /// <summary>On a torus, shear stretches a displacement at most in proportion to the number of turns.</summary>
    private bool IsQuasiperiodic(double growth) =>
        Math.Abs(growth) < 1 + Math.Log(1 + orbit.Whole.Peaks)
        && !MayBeClosing(orbit.Late)
        && !MayEndCascade()
        && Revisits(orbit.Whole, Torus) && Revisits(orbit.Late, Torus);

    /// <summary>
    /// At the end of a cascade of period doublings the exponent is 0 too. There the nearest returns come after ever
    /// more doubled periods, whereas on a torus one nearest return and the next have no common factor.
    /// </summary>
    private bool MayEndCascade() =>
        orbit.Whole.PeaksPerReturn % ThriceDoubled == 0 && orbit.Late.PeaksPerReturn % ThriceDoubled == 0;

    private bool IsIrregular() =>
        !MayBeClosing(orbit.Late) && (Revisits(orbit.Whole, Irregularity) || Revisits(orbit.Late, Irregularity));

    /// <param name="Nearness">How near the anchor some late peak must come, as a share of the orbit's range.</param>
    /// <param name="RangeChange">By what share that range may differ between the halves of a search.</param>
    private sealed record Revisit(double Nearness, double RangeChange);
}
