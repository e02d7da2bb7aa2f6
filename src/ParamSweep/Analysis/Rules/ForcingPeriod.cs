using ParamSweep.Analysis.Measured;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Observers;
using ParamSweep.Models;

namespace ParamSweep.Analysis.Rules;

/// <summary>
/// Tells whether a model's forcing repeats with a period. The formulas suggest periods; the rates themselves decide.
/// </summary>
internal sealed class ForcingPeriod
{
    /// <summary>The rates a period apart may differ by this share of their range.</summary>
    private const double Mismatch = 1e-3;

    /// <summary>Times at which the rates are compared, if each wave in the formulas fits into the period.</summary>
    private const int FewSamples = 15;

    /// <summary>Times at which they are compared otherwise: enough to fall in a season of a day a year.</summary>
    private const int ManySamples = 600;

    /// <summary>Periods that agree to this share differ only by rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The greatest multiple or fraction of a wave's period that is tried as the forcing's own.</summary>
    private const int MostHarmonics = 12;

    private readonly MeasuredRow row;
    private readonly SeriesConstraints series;
    private readonly IReadOnlyList<int> followed;
    private readonly Evaluator rates;
    private readonly Evaluator frequencies;
    private readonly double[] frequency;
    private readonly double[] probe;
    private readonly double[] now;
    private readonly double[] later;
    private readonly (double Low, double High, double Gap)[] seen;
    private readonly List<double> wavePeriods = [];

    public ForcingPeriod(OdeSystem system, IReadOnlyList<int> followed, MeasuredRow row, SeriesConstraints series)
    {
        this.series = series;
        this.row = row;
        this.followed = followed;
        Expr[] followedRates = [.. followed.Select(i => system.States[i].Rate)];
        Expr[] waves = Waves.Frequencies(followedRates);
        rates = new Evaluator(followedRates);
        frequencies = new Evaluator(waves);
        frequency = new double[waves.Length];
        probe = new double[system.States.Count];
        now = new double[followed.Count];
        later = new double[followed.Count];
        seen = new (double, double, double)[followed.Count];
    }

    /// <summary>
    /// The period of the forcing, or the multiple of it, that a measured period stands for; NaN if there is none.
    /// </summary>
    /// <param name="uncertainty">How far off the measured period may be.</param>
    public double Match(Returns returns, double measured, double uncertainty)
    {
        ReadWaves(returns);
        foreach (double wave in wavePeriods)
        {
            // A wave that is squared, or whose sign is dropped, repeats in half its period.
            double exact = Math.Round(2 * measured / wave) * wave / 2;
            if (Math.Abs(exact - measured) <= uncertainty && Repeats(returns, exact))
            {
                return exact;
            }
        }

        return Repeats(returns, measured) ? measured : double.NaN;
    }

    /// <summary>The least period of the forcing, if its formulas show one; otherwise NaN.</summary>
    public double Least(Returns returns)
    {
        ReadWaves(returns);
        for (int multiple = 1; multiple <= MostHarmonics && wavePeriods.Count > 0; multiple++)
        {
            double common = multiple * wavePeriods.Max();
            for (int parts = MostHarmonics; parts >= 1 && FitsEachWave(common); parts--)
            {
                if (Repeats(returns, common / parts))
                {
                    return common / parts;
                }
            }
        }

        return double.NaN;
    }

    private void ReadWaves(Returns returns)
    {
        frequencies.Evaluate(0, [], row.Inputs, frequency);
        wavePeriods.Clear();
        wavePeriods.AddRange(series.FollowsRecord ? [] : series.Periods);
        foreach (double cycles in frequency)
        {
            if (Math.Abs(cycles) * returns.Span.Known > Rounding)
            {
                wavePeriods.Add(1 / Math.Abs(cycles));
            }
        }
    }

    private bool FitsEachWave(double period)
    {
        foreach (double wave in wavePeriods)
        {
            if (Math.Abs(Math.IEEERemainder(period, wave)) > Rounding * period)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether the rates are the same a period apart, from the anchor on.</summary>
    private bool Repeats(Returns returns, double period)
    {
        if (!series.Repeats(period))
        {
            return false;
        }

        // The middle of the orbit is the same wherever the run ends, and no population is in a trough there.
        for (int i = 0; i < probe.Length; i++)
        {
            probe[i] = returns.Middle(i).Known;
        }

        // A wave that is longer than the search may have a season still to come.
        double stretch = Math.Max(returns.Span.Known - period, period);
        foreach (double wave in wavePeriods)
        {
            stretch = Math.Max(stretch, wave);
        }

        Array.Fill(seen, (double.MaxValue, double.MinValue, 0));
        int samples = FitsEachWave(period) ? FewSamples : ManySamples;
        for (int n = 1; n <= samples; n++)
        {
            // Multiples of an irrational number spread evenly, and keep in step with no wave.
            CompareRates(returns.AnchorTime.Known + stretch * (n * Math.Sqrt(2) % 1), period);
        }

        for (int k = 0; k < seen.Length; k++)
        {
            double negligible = ReturnTolerance.Settled * row.Largest[followed[k]] / period;
            if (seen[k].Gap > Mismatch * (seen[k].High - seen[k].Low) + negligible)
            {
                return false;
            }
        }

        return true;
    }

    private void CompareRates(double time, double period)
    {
        rates.Evaluate(time, probe, row.Inputs, now);
        rates.Evaluate(time + period, probe, row.Inputs, later);
        for (int k = 0; k < seen.Length; k++)
        {
            (double low, double high, double gap) = seen[k];
            seen[k] = (Math.Min(low, now[k]), Math.Max(high, now[k]), Math.Max(gap, Math.Abs(now[k] - later[k])));
        }
    }
}
