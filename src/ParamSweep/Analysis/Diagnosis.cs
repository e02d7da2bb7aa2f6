using ParamSweep.Analysis.Measured;
using ParamSweep.Analysis.Rules;
using ParamSweep.Expressions;
using ParamSweep.Kernels;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Analysis;

/// <summary>Finds the obstacle of a row that is unsettled or out of steps. No column rests on it.</summary>
internal sealed class Diagnosis(Sweep sweep, MeasuredRow row, RowVerdict verdict, EventConstraints events)
{
    /// <summary>About this many rows are looked into, if unsettled. Advice needs only their shares.</summary>
    private const double SampleSize = 2000;

    /// <summary>A decay this many times faster than any state moves, and than the run, makes a row stiff.</summary>
    private const double Stiff = 100;

    /// <summary>No budget of steps follows a state that could cross its range this many times in the run.</summary>
    private const double Boundless = 1e10;

    /// <summary>A spiral or a cycle shows itself by repeated returns within this many peaks.</summary>
    private const int ManyPeaks = 100;

    private const int RepeatedReturns = 3;

    /// <summary>A population under this share of its greatest size is nearly absent.</summary>
    private const double NearlyAbsent = 1e-4;

    /// <summary>The forcing is compared over two stretches of time, one this many times as late as the other.</summary>
    private const double MuchLater = 1000;

    private const int ForcingSamples = 64;

    /// <summary>A forcing whose greatest effect changes by this factor between those stretches has a trend.</summary>
    private const double Trending = 3;

    private readonly Lazy<Evaluator> rates = new(() => new([.. sweep.System.States.Select(state => state.Rate)]));
    private readonly Lazy<Evaluator> ownSlopes = new(() => OwnSlopes(sweep));
    private readonly double[] values = new double[sweep.System.States.Count];

    private int Count => values.Length;

    public Obstacle Find()
    {
        if (verdict.Failure == Failure.OutOfSteps)
        {
            return OfSteps();
        }

        bool isSampled = verdict.Regime == Regime.Unsettled && IsInSample(row.Number, sweep.Sampling.RowCount);
        return isSampled ? OfUnsettled() : Obstacle.None;
    }

    /// <summary>Whether a row is one of those that are looked into if they are unsettled.</summary>
    public static bool IsInSample(long row, long rowCount) => Hash.Share(Hash.Of(0, row)) * rowCount < SampleSize;

    /// <summary>The Jacobian's diagonal.</summary>
    private static Evaluator OwnSlopes(Sweep sweep) => new([.. Derivative
        .Jacobian([.. sweep.System.States.Select(state => state.Rate)]).Select((slopes, i) => slopes[i])]);

    private Obstacle OfSteps()
    {
        rates.Value.Evaluate(verdict.EndTime, verdict.Final, row.Inputs, values);
        double pace = 1 / sweep.Time.End;
        for (int i = 0; i < Count; i++)
        {
            pace = row.Largest[i] > 0 ? Math.Max(pace, Math.Abs(values[i]) / row.Largest[i]) : pace;
        }

        ownSlopes.Value.Evaluate(verdict.EndTime, verdict.Final, row.Inputs, values);
        if (-values.Sum() > Stiff * pace)
        {
            return Obstacle.Stiffness;
        }

        return pace * sweep.Time.End < Boundless ? Obstacle.LongRun : Obstacle.Singularity;
    }

    private Obstacle OfUnsettled()
    {
        if (events.IsRandom || sweep.System.HasNoise)
        {
            return Obstacle.Chance;
        }

        if (events.Series.FollowsRecord)
        {
            return Obstacle.Readings;
        }

        if (verdict.IsForced && HasTrend())
        {
            return Obstacle.Trend;
        }

        if (Wanders())
        {
            return Obstacle.Wandering;
        }

        return VisitsSaddles() ? Obstacle.Saddles : Obstacle.ShortWindow;
    }

    /// <summary>Whether some rate, at the final state, grows without end as time goes on.</summary>
    private bool HasTrend()
    {
        double[] now = GreatestRates(sweep.Time.End / 2);
        double[] late = GreatestRates(MuchLater * sweep.Time.End);
        double[] later = GreatestRates(MuchLater * MuchLater * sweep.Time.End);
        for (int i = 0; i < Count; i++)
        {
            if (double.IsInfinity(later[i]) || later[i] > Trending * Math.Max(now[i], late[i]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The greatest size of each rate at the final state, from a time to twice that time.</summary>
    private double[] GreatestRates(double from)
    {
        double[] greatest = new double[Count];
        for (int n = 1; n <= ForcingSamples; n++)
        {
            // Multiples of an irrational number keep in step with no season.
            rates.Value.Evaluate(from * (1 + n * Math.Sqrt(2) % 1), verdict.Final, row.Inputs, values);
            for (int i = 0; i < Count; i++)
            {
                greatest[i] = Math.Max(greatest[i], Math.Abs(values[i]));
            }
        }

        return greatest;
    }

    private bool Wanders() =>
        (Count > 2 || verdict.IsForced || events.Recurs)
        && row.Kernel.Recurrences is { } searches
        && searches.Whole.Peaks.Known >= ManyPeaks
        && searches.Late.Count.Known < RepeatedReturns;

    /// <summary>
    /// Whether the row, with no stable point to spiral into, runs along several edges of its space and leaves one of
    /// them again. An edge is a population near 0, or a frequency near 1.
    /// </summary>
    private bool VisitsSaddles()
    {
        if (verdict.IsForced || events.Recurs || !sweep.Summaries.Range
            || verdict.Spectrum is { Stability: not Stability.Unstable })
        {
            return false;
        }

        int absences = 0;
        int fixations = 0;
        bool leaves = false;
        for (int i = 0; i < Count; i++)
        {
            double low = row.Min[i];
            double high = row.Max[i];
            if (low > 0 && low < NearlyAbsent * row.Largest[i])
            {
                absences++;
                leaves |= verdict.Final[i] > low;
            }

            if (row.Largest[i] <= 1 && high > 1 - NearlyAbsent)
            {
                fixations++;
                leaves |= verdict.Final[i] < high;
            }
        }

        // A predator and its prey both have deep troughs on an ordinary cycle.
        return leaves && absences + fixations >= 2 && (fixations > 0 || Count > 2);
    }
}
