using ParamSweep.Analysis.Measured;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>Finds the fixed point that a moving row circles or is heading for.</summary>
internal sealed class CircledPoint(MeasuredRow row, RowVerdict verdict, RowModel model)
{
    private readonly Fading fading = new(row.Kernel);
    private readonly OrbitBox box = new(row.Kernel);
    private readonly NewtonStarts starts = new(row.Kernel);
    private readonly Newton newton = model.Newton;
    private readonly bool[] absent = new bool[verdict.Final.Length];
    private readonly double[] point = verdict.Equilibrium;
    private readonly double[] final = verdict.Final;
    private readonly MoveLimit[] limits = new MoveLimit[verdict.Final.Length];

    private Spectrum? present;

    /// <summary>Whether the row went right round, but not round the point that was found.</summary>
    private bool isOutside;

    private int Dimensions
    {
        get
        {
            int dimensions = -newton.Constraints.Count;
            for (int i = 0; i < final.Length; i++)
            {
                dimensions += newton.IsFree(i) ? 1 : 0;
            }

            return dimensions;
        }
    }

    /// <summary>Notes the fixed point with the most species present that is found from the orbit's middle.</summary>
    /// <returns>Its spectrum among those species.</returns>
    public Spectrum? Find()
    {
        model.Prepare();
        newton.Held.CopyTo(absent, 0);
        present = null;
        if (HoldFadedStates() && Search())
        {
            return present;
        }

        absent.CopyTo(newton.Held, 0);
        Search();
        return present;
    }

    /// <summary>Withdraws or replaces a point that does not agree with the row's verdict.</summary>
    public void Reconcile(Regime regime)
    {
        if (verdict.Spectrum is null)
        {
            return;
        }

        if (regime is Regime.Periodic or Regime.Quasiperiodic or Regime.Chaotic or Regime.Irregular)
        {
            // A cycle in a plane always has a fixed point inside it, so one outside it is not the row's.
            if (LacksLivingSpecies() || (isOutside && Dimensions == 2))
            {
                verdict.Spectrum = null;
            }
        }
        else if (regime == Regime.Unsettled && fading.IsOnlyPassed(Spectrum.Summary(present), Dimensions).Known)
        {
            verdict.Spectrum = null;
            if (HoldLosingPopulations() && Search() && verdict.Spectrum is not { Real: < 0 })
            {
                verdict.Spectrum = null;
            }
        }
        else if (verdict.Spectrum is { Real: > 0 } && LacksLivingSpecies())
        {
            // The row neither circles such a point nor is drawn to it.
            verdict.Spectrum = null;
        }
    }

    private bool HoldLosingPopulations()
    {
        bool any = false;
        for (int i = 0; i < final.Length; i++)
        {
            if (newton.IsFree(i) && newton.Populations[i] && fading.IsLosing(i, final[i], point[i]).Known)
            {
                newton.Held[i] = any = true;
            }
        }

        return any;
    }

    /// <summary>Tries for a point, dropping one population after another. Tells whether there was one.</summary>
    private bool Search()
    {
        while (!FindAmongFree())
        {
            if (!HoldFaintestPopulation())
            {
                return false;
            }
        }

        if (!model.HeldStatesRest(point))
        {
            return false;
        }

        present = newton.Spectrum(all: false);
        verdict.Spectrum = Array.IndexOf(newton.Held, true) < 0 ? present : newton.Spectrum(all: true);

        // Which point of a line the row is heading for cannot be told from afar.
        if (verdict.Spectrum is { IsSingular: true } && !newton.IsIsolated(row.Inputs, point, absent))
        {
            verdict.Spectrum = null;
        }

        for (int i = 0; i < point.Length; i++)
        {
            point[i] = newton.LeftOut[i] ? double.NaN : point[i];
        }

        return true;
    }

    private bool HoldFadedStates()
    {
        bool any = false;
        for (int i = 0; i < final.Length; i++)
        {
            if (newton.IsFree(i) && fading.HasFaded(i, final[i]).Known)
            {
                newton.Held[i] = any = true;
            }
        }

        return any;
    }

    private bool HoldFaintestPopulation()
    {
        int faintest = -1;
        double least = double.PositiveInfinity;
        for (int i = 0; i < final.Length; i++)
        {
            double share = Math.Abs(final[i] / newton.Units[i]);
            if (newton.Populations[i] && newton.IsFree(i) && share < least)
            {
                faintest = i;
                least = share;
            }
        }

        if (faintest >= 0)
        {
            newton.Held[faintest] = true;
        }

        return faintest >= 0;
    }

    /// <summary>Whether the point was found only by dropping a population that still takes part.</summary>
    private bool LacksLivingSpecies()
    {
        bool lacks = false;
        for (int i = 0; i < final.Length; i++)
        {
            lacks |= newton.Held[i] && !absent[i] && fading.IsLiving(i, final[i]).Known;
        }

        return lacks;
    }

    /// <summary>Takes the first point that the row circles, or failing that the first that is found.</summary>
    private bool FindAmongFree()
    {
        bool hasBox = box.IsWhole(Dimensions).Known;
        int firstFoundFrom = -1;
        isOutside = false;
        double startCount = NewtonStarts.Count(hasBox).Known;
        for (int start = 0; start < startCount; start++)
        {
            if (!SolveFrom(start))
            {
                continue;
            }

            if (!hasBox || IsCircled())
            {
                return true;
            }

            firstFoundFrom = firstFoundFrom < 0 ? start : firstFoundFrom;
        }

        isOutside = firstFoundFrom >= 0;
        return isOutside && SolveFrom(firstFoundFrom);
    }

    private bool IsCircled()
    {
        for (int i = 0; i < point.Length; i++)
        {
            if (newton.IsFree(i) && !box.Holds(i, point[i]).Known)
            {
                return false;
            }
        }

        // A cycle in a plane may pass close by a saddle, but always has some other point inside it.
        return Dimensions != 2 || newton.Spectrum(all: false) is not { Type: EquilibriumType.Saddle };
    }

    private bool SolveFrom(int start)
    {
        bool isInBox = NewtonStarts.IsInBox(start).Known;
        for (int i = 0; i < point.Length; i++)
        {
            double ifHeld = absent[i] ? final[i] : 0;
            point[i] = newton.Held[i] ? ifHeld : starts.Value(i, start, final[i]).Known;
            limits[i] = isInBox ? box.Limit(i) : MoveLimit.None;
        }

        bool found = newton.Solve(0, row.Inputs, point, perCapita: true, limits: isInBox ? limits : null);
        for (int i = 0; i < point.Length; i++)
        {
            found = found && !(newton.IsFree(i) && IsOutOfReach(i));
        }

        return found;
    }

    /// <summary>Whether the point lies beyond 0 for a state that has not crossed 0, and is not pushed across.</summary>
    private bool IsOutOfReach(int i)
    {
        if (!row.KeptSign[i] || !(point[i] / final[i] < 0))
        {
            return false;
        }

        Span<double> atZero = stackalloc double[final.Length];
        final.CopyTo(atZero);
        atZero[i] = 0;
        newton.Model.Evaluate(0, atZero, row.Inputs);
        return newton.Model.Rate(i) / final[i] >= 0;
    }
}
