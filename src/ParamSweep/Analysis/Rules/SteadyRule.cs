using ParamSweep.Analysis.Equilibria;
using ParamSweep.Analysis.Measured;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// The rule for <c>steady</c>. The row ends on a fixed point, and no direction there grows among the species present.
/// Where the eigenvalues cannot promise that it stays, as at a neutral point or under forcing, the row must also have
/// been still or closing in all through the second half of the window. Accumulators take no part.
/// </summary>
internal sealed class SteadyRule(
    Sweep sweep, MeasuredRow row, RowVerdict verdict, RowModel model, SeriesConstraints series)
{
    /// <summary>At how many times a forced row must have had the same fixed point.</summary>
    private const int ForcedTimes = 55;

    private readonly Stillness stillness = new(sweep, row.Kernel);
    private readonly Newton newton = model.Newton;
    private readonly RunningTotals runningTotals = new(sweep, row, verdict, model.Newton);
    private readonly RateJumps? jumps = sweep.System.HasSwitches ? new(sweep.System) : null;
    private readonly Constraints alongLine = new(verdict.Final.Length);
    private readonly double[] point = verdict.Equilibrium;
    private readonly double[] final = verdict.Final;

    /// <summary>Whether the row is steady. If so, and it is not forced, its point and spectrum are noted.</summary>
    public bool Holds()
    {
        if (IsPlainlyMoving() || runningTotals.AnySwings())
        {
            return false;
        }

        model.Prepare();
        return verdict.IsForced ? HoldsUnderForcing() : HoldsWithoutForcing();
    }

    /// <summary>
    /// Whether the row is steady although repeating events still change it, because all that they change is dying out.
    /// The equations alone cannot show that, since a stock may grow between the harvests that ruin it.
    /// </summary>
    public bool DiesOut(EventConstraints events)
    {
        bool canTell = events.AllowsDyingOut && row.Kernel.LateRange.IsMeasured;
        if (!canTell || IsPlainlyMoving() || runningTotals.AnySwings())
        {
            return false;
        }

        model.Prepare();
        if (!KeptOneFixedPoint() || !WasStill())
        {
            return false;
        }

        for (int i = 0; i < final.Length; i++)
        {
            bool fades = point[i] == 0 && stillness.IsShrinking(i).Known;
            bool mustFade = point[i] == 0 || events.KeepsSetting(i);
            if (mustFade && !fades && !newton.LeftOut[i])
            {
                return false;
            }

            newton.Held[i] |= fades;
        }

        newton.Model.AverageLate(row, point);
        return newton.Spectrum(all: false) is not { Real: > 0 };
    }

    private bool HoldsWithoutForcing()
    {
        final.CopyTo(point, 0);
        if (!IsNearFixedPoint(verdict.EndTime))
        {
            // Where the Jacobian is undefined, only rates of exactly 0 can show rest.
            return IsMotionless();
        }

        bool solvesEquations = model.HeldStatesRest(point);
        Spectrum? present = newton.Spectrum(all: false);
        if (present is null)
        {
            return IsMotionless();
        }

        // Near a saddle a cycle can linger for any length of time.
        bool repels = present.Value.Real > 0 || AnyPopulationGrowsFromZero();
        if (repels)
        {
            return false;
        }

        bool isNeutral = present.Value.Real == 0;
        if (isNeutral && !WasStill())
        {
            return false;
        }

        bool mayBeOnLine = present.Value.IsSingular && !newton.IsAtMultipleRoot;
        if (mayBeOnLine)
        {
            MoveToEndOfApproach();
        }
        else
        {
            runningTotals.Complete();
        }

        bool isOnJump = jumps is not null && jumps.AreBeside(point, newton.Units, verdict.EndTime, row.Inputs);
        if (solvesEquations && !isOnJump)
        {
            bool isWhole = !mayBeOnLine && Array.IndexOf(newton.Held, true) < 0;
            verdict.Spectrum = isWhole ? present : newton.Spectrum(all: true);
        }

        return true;
    }

    private bool HoldsUnderForcing()
    {
        if (!KeptOneFixedPoint() || !WasStill())
        {
            return false;
        }

        newton.Model.AverageLate(row, point);
        return newton.Spectrum(all: false) is { Real: <= 0 };
    }

    /// <summary>Whether the row ends near a point that was fixed all through the window's second half.</summary>
    private bool KeptOneFixedPoint()
    {
        int samples = verdict.IsForced ? ForcedTimes : 1;
        double lateHalf = (verdict.EndTime - row.WindowStart) / 2;
        final.CopyTo(point, 0);
        for (int sample = 0; sample < samples; sample++)
        {
            if (!IsNearFixedPoint(verdict.EndTime - lateHalf * Scatter.Share(sample)))
            {
                return false;
            }
        }

        // Those times may all miss a short spell in a measured series.
        foreach (double time in series.ExtremeTimes)
        {
            if (!IsNearFixedPoint(time) || AnyHeldStateMoves(time))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Newton's method leaves out a state that lies still at the end, but may not have earlier.</summary>
    private bool AnyHeldStateMoves(double time)
    {
        newton.Model.Evaluate(time, point, row.Inputs);
        bool moves = false;
        for (int i = 0; i < point.Length; i++)
        {
            moves |= newton.Held[i] && !model.Outside[i] && newton.Model.Moves(i, point);
        }

        return moves;
    }

    private bool IsPlainlyMoving()
    {
        for (int i = 0; i < final.Length; i++)
        {
            if (!newton.LeftOut[i] && stillness.IsPlainlyMoving(i).Known)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether every rate is exactly 0. The row's point is then where it stands.</summary>
    private bool IsMotionless()
    {
        final.CopyTo(point, 0);
        bool motionless = true;
        for (int i = 0; i < final.Length; i++)
        {
            motionless &= newton.LeftOut[i] || row.FinalSlope[i] == 0;
        }

        return motionless;
    }

    /// <summary>Moves the point to a fixed point at a time, and tells whether the row ended near it.</summary>
    private bool IsNearFixedPoint(double time)
    {
        bool near = newton.Solve(time, row.Inputs, point, perCapita: false, stillness.Reach);
        for (int i = 0; i < final.Length && near; i++)
        {
            near = stillness.EndsAt(i, point[i]).Known;
        }

        return near;
    }

    private bool AnyPopulationGrowsFromZero()
    {
        bool grows = false;
        for (int i = 0; i < final.Length; i++)
        {
            grows |= newton.IsFree(i) && newton.Populations[i] && stillness.GrowsFromZero(i, point[i]).Known;
        }

        return grows;
    }

    /// <summary>Whether each state was on the point, or closing in, all through the window's second half.</summary>
    private bool WasStill()
    {
        for (int i = 0; i < final.Length; i++)
        {
            if (!newton.LeftOut[i] && !stillness.WasStill(i, point[i]).Known)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// On a line of fixed points, Newton's method finds any that is near. The row is heading for the one that shares
    /// with it the sums that the Jacobian keeps there.
    /// </summary>
    private void MoveToEndOfApproach()
    {
        Span<double> found = stackalloc double[point.Length];
        point.CopyTo(found);
        newton.FindLocalTotals(model.Outside, final, alongLine);
        Constraints totals = newton.Constraints;
        newton.Constraints = alongLine;
        if (!newton.Solve(verdict.EndTime, row.Inputs, point, perCapita: false))
        {
            // The point stands alone, though it is degenerate.
            found.CopyTo(point);
            newton.Constraints = totals;
        }

        newton.Model.Evaluate(verdict.EndTime, point, row.Inputs);
        runningTotals.Complete();
        newton.Constraints = totals;
    }
}
