using ParamSweep.Analysis;
using ParamSweep.Results;

namespace ParamSweep.Studies.Sensitivity;

/// <summary>The reasons to doubt a set of Sobol indices, each with its remedy.</summary>
internal static class SensitivityWarnings
{
    /// <summary>With fewer samples, the estimates are too far from normal for their intervals to hold.</summary>
    private const int FewestSamples = 128;

    /// <summary>Wider intervals, on each side, cannot rank the parameters.</summary>
    private const double WidestMargin = 0.1;

    /// <summary>A variance known less well than this rests on a few rows, and so do the intervals.</summary>
    private const double WidestVarianceMargin = 0.25;

    /// <summary>A spread below this share of the mean is about the solver's own error.</summary>
    private const double LeastSpread = 1e-6;

    public static IEnumerable<string> Of(ColumnFormula formula, SensitivityTally tally) =>
        [.. OnRows(formula, tally), .. OnSpread(formula.Column.Name, tally)];

    private static IEnumerable<string> OnRows(ColumnFormula formula, SensitivityTally tally)
    {
        string name = formula.Column.Name;
        string Share(long rows) => $"{rows:N0} of {tally.Rows:N0} rows";
        if (tally.Count(Regime.Failed) is > 0 and var failed)
        {
            yield return $"{Share(failed)} failed. `paramsweep run` says why, and what to change.";
        }

        if (tally.NullRows > 0)
        {
            yield return $"{name} is null in {Share(tally.NullRows)}. "
                + "A formula can give them a value, as in if(extinct, extinction_time, 500).";
        }

        long lost = tally.Sampling.Samples - tally.SamplesUsed;
        if (lost > 0 && tally.SamplesUsed > 0)
        {
            yield return $"{lost:N0} of {tally.Sampling.Samples:N0} samples hold such a row, and are left out. "
                + "The indices describe only the rest, and miss what decides whether there is a value.";
        }

        if (tally.Count(Regime.Diverged) is > 0 and var diverged)
        {
            yield return $"{Share(diverged)} diverged, and their values may swamp the rest. Narrow the ranges.";
        }

        if (formula.Reads.Any(column => column.Name == "regime") && tally.Count(Regime.Unsettled) is > 0 and var open)
        {
            yield return $"{Share(open)} are unsettled, and count as no other regime. Raise time.end.";
        }
    }

    private static IEnumerable<string> OnSpread(string name, SensitivityTally tally)
    {
        SobolEstimator any = tally.Estimators[0];
        if (tally.SamplesUsed == 0)
        {
            yield return $"no sample has {name} in all its rows, so there are no indices.";
            yield break;
        }

        if (!tally.Varies)
        {
            yield return $"{name} is constant, at {any.Mean:g7}, so there are no indices. "
                + "Choose another column, or widen the ranges.";
            yield break;
        }

        if (any.StandardDeviation > 0 && any.StandardDeviation < LeastSpread * Math.Abs(any.Mean))
        {
            yield return $"{name} is nearly constant: {any.Mean:g7}, give or take {any.StandardDeviation:g2}. "
                + "The indices may describe only the solver's error.";
        }

        // A margin that is NaN is unknown, and fails these tests too.
        bool isNarrow =
            tally.Estimators.All(each => Math.Max(each.First().Margin, each.Total().Margin) <= WidestMargin);
        if (tally.SamplesUsed < FewestSamples || !isNarrow)
        {
            yield return "the sample is too small to rank the parameters. "
                + $"Raise sampling.count from {tally.Sampling.Samples}: four times as many halve the intervals.";
        }
        else if (!(any.VarianceMargin <= WidestVarianceMargin))
        {
            yield return $"a few rows hold most of the variance of {name}, so the sample is too small for the "
                + "intervals to be trusted. Raise sampling.count, or take the logarithm of a skewed column.";
        }
    }
}
