namespace ParamSweep;

/// <summary>A share of a column's variance, with its 95% confidence interval.</summary>
public sealed class SobolIndex
{
    private SobolIndex(double value, double margin)
    {
        Value = value;
        Low = value - margin;
        High = value + margin;
    }

    /// <summary>The estimate. By chance it can lie a little below 0, or above 1.</summary>
    public double Value { get; }

    /// <summary>The interval's lower end.</summary>
    public double Low { get; }

    /// <summary>The interval's upper end.</summary>
    public double High { get; }

    internal static SobolIndex? Of((double Index, double Margin) estimate) =>
        double.IsFinite(estimate.Index + estimate.Margin) ? new SobolIndex(estimate.Index, estimate.Margin) : null;
}
