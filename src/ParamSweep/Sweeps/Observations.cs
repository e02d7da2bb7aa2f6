namespace ParamSweep.Sweeps;

/// <summary>One state's or output's observed values, at ascending times since the start.</summary>
/// <param name="Quantity">Its position among the states and then the outputs.</param>
/// <param name="Heading">What the user's table calls it.</param>
internal sealed record Series(int Quantity, string Heading, double[] Times, double[] Values);

/// <summary>The [data] table.</summary>
/// <param name="IsLog">Whether residuals are differences of logarithms.</param>
internal sealed record Observations(IReadOnlyList<Series> Series, bool IsLog)
{
    public double End => Series.Max(series => series.Times[^1]);

    /// <summary>The start, in the data's own times.</summary>
    public double Origin { get; init; }

    /// <summary>What the data's own times are called.</summary>
    public string TimeHeading { get; init; } = "time";
}
