using ParamSweep.Analysis.Measured;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Rules;

/// <summary>What the rules for a moving row know of its orbit. Running totals are no part of it.</summary>
internal sealed class OrbitEvidence(Sweep sweep, MeasuredRow row, RowVerdict verdict, EventConstraints events)
{
    /// <summary>Growth of a displacement, in e-folds, that shear alone never gives.</summary>
    private const double ChaoticGrowth = 15;

    private readonly RateJumps? jumps =
        sweep.System.HasSwitches && !sweep.Solver.IsControlled ? new(sweep.System) : null;

    public int[] States { get; } = row.Recurrences!.States;

    /// <summary>The returns over the whole window.</summary>
    public Returns Whole { get; } = row.Recurrences!.Whole;

    /// <summary>The returns over the window's last part.</summary>
    public Returns Late { get; } = row.Recurrences!.Late;

    public bool IsForced => verdict.IsForced;

    /// <summary>Whether forcing or recurring events set the orbit's pace.</summary>
    public bool IsDriven => IsForced || events.Recurs;

    /// <summary>
    /// Whether the orbit moves freely in a plane. It cannot then cross itself, so by Poincaré and Bendixson it can
    /// only be on its way to a point, a cycle or a loop of saddles.
    /// </summary>
    public bool IsPlanar
    {
        get
        {
            int present = 0;
            for (int k = 0; k < States.Length; k++)
            {
                present += verdict.Final[States[k]] == 0 ? 0 : 1;
            }

            return !IsDriven && present <= 2;
        }
    }

    /// <summary>
    /// Whether the same equations and events held all through the window, with neither chance nor a record of readings
    /// to make the orbit wander.
    /// </summary>
    public bool KeptItsRules => !events.IsRandom && !events.Series.FollowsRecord && events.CalmFrom <= row.WindowStart;

    public double Window => row.WindowLength;

    /// <summary>The e-folds by which a displacement grew over the window, if it was followed.</summary>
    public double? Growth => row.Growth;

    /// <summary>The Lyapunov exponent over the window's last quarter. Defined only with <see cref="Growth"/>.</summary>
    public double LateExponent => row.LateExponent;

    /// <summary>A change of a displacement, in e-folds, that neither shear nor a trough explains.</summary>
    public double TellingGrowth => ChaoticGrowth + TroughDepth();

    /// <summary>Whether a bare step makes the orbit, by hopping over a switch where the model would slide.</summary>
    public bool IsChatter(Returns returns) =>
        jumps is not null && !IsDriven && jumps.MakeChatter(returns, sweep.Solver.Step!.Value, row.Inputs);

    /// <summary>
    /// The e-folds by which all the states can fall together. A displacement shrinks and grows with them, so that much
    /// change may only mean that the window opened or closed in a trough.
    /// </summary>
    private double TroughDepth()
    {
        double depth = double.PositiveInfinity;
        foreach (int state in States)
        {
            double ratio = Whole.High[state] / Whole.Low[state];
            depth = Math.Min(depth, ratio > 0 && double.IsFinite(ratio) ? Math.Abs(Math.Log(ratio)) : 0);
        }

        return depth;
    }
}
