namespace ParamSweep.Runs;

/// <summary>
/// One step of a replayed row. Between its ends a state follows the cubic with their values and slopes, as it does for
/// the kernel's observers. One object serves step after step.
/// </summary>
internal sealed class Stride(int count)
{
    public double Start { get; private set; }

    public double End { get; private set; }

    public double[] From { get; private set; } = new double[count];

    public double[] To { get; private set; } = new double[count];

    public double[] FromSlope { get; private set; } = new double[count];

    public double[] ToSlope { get; private set; } = new double[count];

    /// <summary>Begins the next step where this one ends. The caller fills in its end.</summary>
    public void MoveOn(double end) =>
        (Start, End, From, To, FromSlope, ToSlope) = (End, end, To, From, ToSlope, FromSlope);

    public double At(int i, double time)
    {
        (double h, double rise) = (End - Start, To[i] - From[i]);
        double s = (time - Start) / h;
        return time >= End || h == 0 ? To[i]
            : time <= Start ? From[i]
            : From[i] + s * rise + s * (1 - s) * ((1 - s) * (h * FromSlope[i] - rise) - s * (h * ToSlope[i] - rise));
    }

    public double Integral(int i) =>
        (End - Start) / 2 * (From[i] + To[i] + (End - Start) / 6 * (FromSlope[i] - ToSlope[i]));
}
