namespace ParamSweep.Studies;

/// <summary>
/// One step of a replayed row. Between its ends a state follows the method's own polynomial or else the cubic with the
/// ends' values and slopes, as it does for the kernel's observers. One object serves step after step.
/// </summary>
/// <param name="order">The order of the method's polynomial; 0 if it has none.</param>
internal sealed class ReplayedStep(int count, int order)
{
    public double Start { get; private set; }

    public double End { get; private set; }

    public double[] From { get; private set; } = new double[count];

    public double[] To { get; private set; } = new double[count];

    public double[] FromSlope { get; private set; } = new double[count];

    public double[] ToSlope { get; private set; } = new double[count];

    /// <summary>By state, and then by order, from 1 up. They multiply powers of the time in units.</summary>
    public double[][] Coefficients { get; } = [.. Enumerable.Range(0, count).Select(_ => new double[order])];

    public double UnitsPerTime { get; set; }

    private double Length => End - Start;

    /// <summary>Begins the next step where this one ends. The caller fills in its end.</summary>
    public void MoveOn(double end)
    {
        Start = End;
        End = end;
        (From, To) = (To, From);
        (FromSlope, ToSlope) = (ToSlope, FromSlope);
    }

    public double At(int i, double time)
    {
        if (time >= End || Length == 0)
        {
            return To[i];
        }

        if (time <= Start)
        {
            return From[i];
        }

        return From[i] + (order > 0 ? PolynomialChange(i, time) : CubicChange(i, time));
    }

    public double Integral(int i)
    {
        if (order == 0 || Length == 0)
        {
            return Length / 2 * (From[i] + To[i] + Length / 6 * (FromSlope[i] - ToSlope[i]));
        }

        double meanChange = 0;
        for (int k = order; k >= 1; k--)
        {
            meanChange = (meanChange + Coefficients[i][k - 1] / (k + 1)) * Length * UnitsPerTime;
        }

        return Length * (From[i] + meanChange);
    }

    private double PolynomialChange(int i, double time)
    {
        double change = 0;
        for (int k = order; k >= 1; k--)
        {
            change = (change + Coefficients[i][k - 1]) * (time - Start) * UnitsPerTime;
        }

        return change;
    }

    private double CubicChange(int i, double time)
    {
        double s = (time - Start) / Length;
        double rise = To[i] - From[i];
        return s * rise + s * (1 - s) * ((1 - s) * (Length * FromSlope[i] - rise) - s * (Length * ToSlope[i] - rise));
    }
}
