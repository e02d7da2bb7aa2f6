using ParamSweep.Expressions;
using ParamSweep.Kernels.Driver;
using ParamSweep.Kernels.Observers;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>Judges from an orbit's returns whether it repeats, never repeats, or cannot yet be told.</summary>
internal sealed class Recurrence(
    Sweep sweep, Trajectory trajectory, Readings row, Finding finding, Disturbance disturbance)
{
    /// <summary>How near an attracting cycle an orbit must have come, relative to its swing.</summary>
    private const double Settled = 3e-5;

    /// <summary>The drift in one cycle that is put down to the numerics, as a multiple of a step's error.</summary>
    private const double DriftPerError = 100;

    /// <summary>
    /// However coarse the steps, an orbit that drifts more than this in a cycle is not called periodic.
    /// </summary>
    private const double MostDriftPerCycle = 3e-4;

    /// <summary>Around a focus, the drift must be under this share of what its eigenvalue gives a spiral.</summary>
    private const double ShareOfSpiral = 0.02;

    /// <summary>
    /// The other peaks must miss by this many times the drift, or the period may be a multiple of the true one.
    /// </summary>
    private const double Distinct = 100;

    /// <summary>Fewer peaks than this cannot show that an orbit never repeats.</summary>
    private const int FewestPeaks = 24;

    /// <summary>Growth of a displacement, in e-folds, that shear alone never gives.</summary>
    private const double ChaoticGrowth = 15;

    /// <summary>
    /// Late in the window, chaos keeps over this share of its exponent. A transient that has ended does not.
    /// </summary>
    private const double LastingShare = 0.25;

    private readonly ReturnSearch[] searches = [.. trajectory.Cycle?.Searches ?? []];
    private readonly Evaluator? forcing = sweep.System.IsForced
        ? new([.. sweep.System.States.Select(s => s.Rate)])
        : null;
    private readonly int count = sweep.System.States.Count;

    /// <summary>Whether the orbit repeats. If so, its period, peaks and lags are noted.</summary>
    /// <param name="circled">The spectrum of the fixed point that the orbit goes round.</param>
    public bool IsPeriodic(Spectrum? circled)
    {
        foreach (ReturnSearch search in searches)
        {
            double returns = row[search.Returns];
            double span = row[search.ReturnTime] - row[search.AnchorTime];
            double period = span / returns;
            if (returns > 0 && finding.EndTime - row[search.ReturnTime] <= 1.01 * period
                && Closes(search, returns, span, circled)
                && ForcingRepeats(period) && disturbance.Repeats(period, row[search.AnchorTime]))
            {
                finding.Period = period;
                finding.PeaksPerPeriod = Math.Round(row[search.ReturnPeaks] / returns);
                for (int i = 0; i < count; i++)
                {
                    (double first, double own) = (row[search.TopTime[0]], row[search.TopTime[i]]);
                    double cycles = (own - first) / period;
                    double phase = cycles - Math.Floor(cycles);
                    finding.Lag[i] = first < 0 || own < 0 ? double.NaN : phase > 1 - Settled ? 0 : phase * period;
                }

                return true;
            }
        }

        return false;
    }

    /// <summary>The regime of an orbit that is neither at rest nor periodic.</summary>
    public Regime Otherwise()
    {
        // By Poincaré and Bendixson, an unforced orbit in the plane can only be on its way to a cycle or a point.
        if (searches.Length == 0 || disturbance.IsRandom || disturbance.CalmFrom > sweep.Time.Transient
            || (forcing is null && !disturbance.Recurs && finding.Final.Length - finding.Final.AsSpan().Count(0.0) < 3))
        {
            return Regime.Unsettled;
        }

        ReturnSearch late = searches[^1];
        bool nearlyPeriodic = row[late.Returns] >= 3 && row[late.Drift] < 0.1 * Math.Min(1, row[late.Miss]);
        if (nearlyPeriodic || row[late.NearestLate] > 2)
        {
            return Regime.Unsettled;
        }

        // On a torus, shear stretches a displacement at most in proportion to the number of turns.
        if (trajectory.Tangent is { } tangent
            && Math.Abs(row[tangent.Growth]) >= 1 + Math.Log(1 + row[searches[0].Peaks]))
        {
            double exponent = row[tangent.Growth] / (sweep.Time.End - sweep.Time.Transient);
            bool chaotic = row[tangent.Growth] > ChaoticGrowth && row[tangent.LateExponent] > LastingShare * exponent
                && Wanders(nearness: 0.4, change: double.PositiveInfinity);
            return chaotic ? Regime.Chaotic : Regime.Unsettled;
        }

        // An orbit that never repeats keeps bettering its nearest return. One whose early return stands, with every
        // multiple of it staying near, may be closing slowly on a cycle.
        // So may one whose return is far nearer than its count of peaks would give by chance.
        double range = row[late.FarthestLate];
        double chance = Math.Max(row[late.Miss], range / row[late.Peaks]);
        if (row[late.Drift] < (row[late.Returns] >= 3 ? 0.25 * range : 0.1 * chance))
        {
            return Regime.Unsettled;
        }

        return trajectory.Tangent is null
            ? Wanders(nearness: 0.15, change: 0.15) ? Regime.Irregular : Regime.Unsettled
            : FillsTorus(searches[0]) && FillsTorus(late) ? Regime.Quasiperiodic : Regime.Unsettled;
    }

    private bool Closes(ReturnSearch search, double returns, double span, Spectrum? circled)
    {
        double drift = row[search.Drift];
        double error = trajectory.Noise + (sweep.Solver.IsControlled ? 0 : finding.StepError);
        double numerical = Math.Min(DriftPerError * error, MostDriftPerCycle) * (returns + 1);

        // Single precision's rounding earns no allowance round a focus: it must not claim what double would not.
        bool single = sweep.Solver.Precision == Precision.Single;
        double settled = single ? Settled / 2 : Settled;
        double stepping = single ? error - trajectory.Noise : error;
        double allowed = circled switch
        {
            { Real: 0 } => numerical,
            { Imaginary: > 0 } focus => Math.Min(
                settled + Math.Min(numerical, 3 * stepping * returns), ShareOfSpiral * Math.Abs(focus.Real) * span),
            _ => Settled + numerical,
        };

        // One return could be luck, unless it is the very next peak or the search has seen nothing against it.
        bool simple = row[search.Miss] >= ReturnSearch.Far;
        bool confirmed = returns > 1 || (search == searches[0]
            ? simple || (row[search.Peaks] <= 64 && drift <= numerical)
            : simple && count <= 2 && forcing is null && !disturbance.Recurs);
        return confirmed && drift <= allowed && row[search.Miss] >= Distinct * drift;
    }

    /// <summary>
    /// Whether the orbit came back near an anchor late in a search, while ranging as widely as before.
    /// </summary>
    private bool Wanders(ReturnSearch search, double nearness, double change)
    {
        (double early, double late) = (row[search.FarthestEarly], row[search.FarthestLate]);
        return row[search.Peaks] >= FewestPeaks && row[search.NearestLate] <= nearness * late
            && Math.Abs(late - early) <= change * late;
    }

    /// <summary>A torus is covered evenly, so its range is the same to a fine margin in any long stretch.</summary>
    private bool FillsTorus(ReturnSearch search) => Wanders(search, nearness: 0.1, change: 0.005);

    private bool Wanders(double nearness, double change) =>
        Wanders(searches[0], nearness, change) || Wanders(searches[1], nearness, change);

    /// <summary>The forcing is part of the state: it must be the same one period earlier.</summary>
    private bool ForcingRepeats(double period)
    {
        if (forcing is null)
        {
            return true;
        }

        const int Samples = 15;
        var rates = new double[2 * Samples * count];
        for (int n = 0; n < 2 * Samples; n++)
        {
            double time = finding.EndTime - period * (n / 2 * Math.Sqrt(2) % 1 + n % 2);
            forcing.Evaluate(time, finding.Final, row.Inputs, rates.AsSpan(n * count, count));
        }

        for (int i = 0; i < count; i++)
        {
            (double low, double high, double gap) = (double.MaxValue, double.MinValue, 0);
            for (int n = 0; n < 2 * Samples; n += 2)
            {
                double rate = rates[n * count + i];
                (low, high) = (Math.Min(low, rate), Math.Max(high, rate));
                gap = Math.Max(gap, Math.Abs(rate - rates[(n + 1) * count + i]));
            }

            if (gap > 1e-3 * (high - low) + Settled * row[trajectory.Scale.Largest[i]] / period)
            {
                return false;
            }
        }

        return true;
    }
}
