namespace ParamSweep.Sweeps;

/// <summary>One state's observed values, at times that ascend from the first observation of any state.</summary>
internal sealed record Series(int State, double[] Times, double[] Values);

/// <summary>The [data] table.</summary>
/// <param name="IsLog">Whether residuals are differences of logarithms.</param>
internal sealed record Observations(IReadOnlyList<Series> Series, bool IsLog)
{
    public double End => Series.Max(series => series.Times[^1]);
}
