using ParamSweep.Analysis;

namespace ParamSweep.Studies.Sensitivity;

/// <summary>
/// Gathers the rows of Saltelli's design, in order, into samples. A sample with a failed or null row is left out whole.
/// </summary>
internal sealed class SensitivityTally(SaltelliSampling sampling, int replicates)
{
    /// <summary>Each point of the present sample, averaged over its replicates.</summary>
    private readonly double[] points = new double[sampling.PointsPerSample];
    private readonly long[] regimes = new long[Enum.GetValues<Regime>().Length];

    public SaltelliSampling Sampling => sampling;

    /// <summary>One for each factor.</summary>
    public IReadOnlyList<SobolEstimator> Estimators { get; } = [.. sampling.Factors.Select(_ => new SobolEstimator())];

    public long Rows { get; private set; }

    /// <summary>The rows that did not fail, but have no value.</summary>
    public long NullRows { get; private set; }

    public long SamplesUsed { get; private set; }

    /// <summary>Whether the samples that were used have any two values that differ.</summary>
    public bool Varies { get; private set; }

    public long Count(Regime regime) => regimes[(int)regime];

    public void Add(double value, Regime regime)
    {
        regimes[(int)regime]++;
        if (regime == Regime.Failed)
        {
            value = double.NaN;
        }
        else if (double.IsNaN(value))
        {
            NullRows++;
        }

        (long point, long replicate) = Math.DivRem(Rows++, replicates);
        ref double mean = ref points[point % points.Length];
        mean = replicate == 0 ? value : mean + (value - mean) / (replicate + 1);
        if (Rows % ((long)replicates * points.Length) == 0 && Array.TrueForAll(points, double.IsFinite))
        {
            UseSample();
        }
    }

    private void UseSample()
    {
        SamplesUsed++;
        for (int factor = 0; factor < Estimators.Count; factor++)
        {
            Estimators[factor].Add(points[0], points[1], points[SaltelliSampling.UnmixedPoints + factor]);
        }

        Varies = Varies || Estimators[0].StandardDeviation > 0 || points.AsSpan().ContainsAnyExcept(points[0]);
    }
}
