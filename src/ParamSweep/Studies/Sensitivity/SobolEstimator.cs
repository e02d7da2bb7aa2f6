namespace ParamSweep.Studies.Sensitivity;

/// <summary>
/// One factor's Sobol indices, from a stream of samples: the first-order one by the estimator of Saltelli et al.
/// (2010), and the total one by Jansen's. Each is a function of five means, so its error follows from their
/// covariances (the delta method).
/// </summary>
internal sealed class SobolEstimator
{
    /// <summary>The standard errors on each side of a 95% interval.</summary>
    private const double NormalQuantile = 1.959964;

    /// <summary>The terms that are averaged. The change is from A to the mixed point.</summary>
    private const int Value = 0, Change = 1, Square = 2, ChangeTimesB = 3, HalfSquaredChange = 4, Terms = 5;

    /// <summary>The power of the column's unit in each term.</summary>
    private static readonly int[] Degrees = [1, 1, 2, 2, 2];

    private readonly double[] means = new double[Terms];
    private readonly double[,] comoments = new double[Terms, Terms];
    private long count;

    /// <summary>Values are measured from the first, so that a huge mean costs no digits.</summary>
    private double origin;

    /// <summary>Their unit is 2 to this power, so that fourth powers neither overflow nor vanish.</summary>
    private int unit = -1100;

    public double Mean => count > 0 ? origin + Math.ScaleB(means[Value], unit) : double.NaN;

    public double StandardDeviation => count > 0 ? Math.ScaleB(Math.Sqrt(Variance), unit) : double.NaN;

    /// <summary>The half-width of the variance's own interval, as a share of it.</summary>
    public double VarianceMargin => Margin(VarianceGradient()) / Variance;

    private double Variance => Math.Max(0, means[Square] - means[Value] * means[Value]);

    /// <summary>The share of the variance that the factor explains alone.</summary>
    public (double Index, double Margin) First()
    {
        double[] gradient = new double[Terms];
        gradient[ChangeTimesB] = 1;
        gradient[Value] = -means[Change];
        gradient[Change] = -means[Value];
        return ShareOfVariance(means[ChangeTimesB] - means[Value] * means[Change], gradient);
    }

    /// <summary>The share of the variance in which the factor has any part.</summary>
    public (double Index, double Margin) Total()
    {
        double[] gradient = new double[Terms];
        gradient[HalfSquaredChange] = 1;
        return ShareOfVariance(means[HalfSquaredChange], gradient);
    }

    /// <summary>Takes the column's value at A, at B, and at A with this factor from B.</summary>
    public void Add(double atA, double atB, double atMixed)
    {
        if (count == 0)
        {
            origin = atA;
        }

        Cover(atA - origin);
        Cover(atB - origin);
        Cover(atMixed - origin);
        double a = Math.ScaleB(atA - origin, -unit);
        double b = Math.ScaleB(atB - origin, -unit);
        double change = Math.ScaleB(atMixed - origin, -unit) - a;
        Average([(a + b) / 2, change, (a * a + b * b) / 2, change * b, change * change / 2]);
    }

    /// <summary>Welford's update of the means, and of the sums of products of deviations from them.</summary>
    private void Average(ReadOnlySpan<double> terms)
    {
        count++;
        Span<double> deviations = stackalloc double[Terms];
        for (int i = 0; i < Terms; i++)
        {
            deviations[i] = terms[i] - means[i];
            means[i] += deviations[i] / count;
        }

        double weight = (count - 1.0) / count;
        for (int i = 0; i < Terms; i++)
        {
            for (int j = 0; j < Terms; j++)
            {
                comoments[i, j] += weight * deviations[i] * deviations[j];
            }
        }
    }

    /// <summary>Enlarges the unit, if need be, to the size of a value.</summary>
    private void Cover(double value)
    {
        if (value == 0 || !double.IsFinite(value) || Math.ILogB(value) <= unit)
        {
            return;
        }

        int shift = unit - Math.ILogB(value);
        unit -= shift;
        for (int i = 0; i < Terms; i++)
        {
            means[i] = Math.ScaleB(means[i], shift * Degrees[i]);
            for (int j = 0; j < Terms; j++)
            {
                comoments[i, j] = Math.ScaleB(comoments[i, j], shift * (Degrees[i] + Degrees[j]));
            }
        }
    }

    private double[] VarianceGradient()
    {
        double[] gradient = new double[Terms];
        gradient[Square] = 1;
        gradient[Value] = -2 * means[Value];
        return gradient;
    }

    /// <param name="gradient">The part's derivatives by the means.</param>
    /// <returns>NaN if there is no variance to share.</returns>
    private (double Index, double Margin) ShareOfVariance(double part, double[] gradient)
    {
        double index = Variance > 0 ? part / Variance : double.NaN;
        return (index, Margin([.. gradient.Zip(VarianceGradient(), (own, whole) => own - index * whole)]) / Variance);
    }

    /// <summary>Half the width of the interval for a function of the means, given its gradient.</summary>
    private double Margin(double[] gradient)
    {
        double sum = 0;
        for (int i = 0; i < Terms; i++)
        {
            for (int j = 0; j < Terms; j++)
            {
                sum += gradient[i] * comoments[i, j] * gradient[j];
            }
        }

        return NormalQuantile * Math.Sqrt(Math.Max(0, sum) / (count - 1) / count);
    }
}
