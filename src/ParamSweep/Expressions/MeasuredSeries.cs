namespace ParamSweep.Expressions;

/// <summary>How a measured series goes from one reading to the next.</summary>
internal enum Interpolation
{
    Linear,

    /// <summary>Each reading lasts until the next.</summary>
    Hold,

    /// <summary>A cubic with no corner at either reading, which stays between the two.</summary>
    Smooth,
}

/// <summary>
/// A quantity that is known from readings, as a function of a row's time. Each reading begins a piece: a polynomial in
/// the time since that reading. A series that does not repeat stays at its first and last values beyond them.
/// </summary>
internal sealed class MeasuredSeries
{
    /// <summary>Times this near, relatively, are one, as they are among a kernel's stop times.</summary>
    private const double Near = 7e-15;

    /// <param name="position">Its place among the sweep's series.</param>
    /// <param name="times">Ascending, and spanning less than any period.</param>
    public MeasuredSeries(int position, double[] times, double[] values, Interpolation between, double? period)
    {
        Position = position;
        Period = period;
        Least = values.Min();
        Greatest = values.Max();
        Times = [.. times, times[0] + (period ?? double.PositiveInfinity)];
        double[] lengths = [.. times.Select((time, i) => Times[i + 1] - time)];
        double[] secants = [.. values.Select((value, i) => (values[(i + 1) % values.Length] - value) / lengths[i])];
        Coefficients = between switch
        {
            Interpolation.Hold => [values],
            Interpolation.Linear => [values, secants],
            _ => [values, .. MonotoneCubic.Coefficients(lengths, secants, isCyclic: period is not null)],
        };
    }

    public int Position { get; }

    /// <summary>Null if the series does not repeat.</summary>
    public double? Period { get; }

    public double Least { get; }

    public double Greatest { get; }

    /// <summary>When each piece begins, and then when the last one ends.</summary>
    public double[] Times { get; }

    /// <summary>By power, and then by piece.</summary>
    public double[][] Coefficients { get; }

    public int PieceCount => Times.Length - 1;

    public int Degree => Coefficients.Length - 1;

    /// <summary>The factor that a power's coefficient gains when the power is differentiated so many times.</summary>
    public static int FallingFactorial(int power, int order) =>
        order == 0 ? 1 : power * FallingFactorial(power - 1, order - 1);

    /// <summary>The piece that holds a time, and how many periods after its first coming.</summary>
    public (int Piece, double Laps) Locate(double time)
    {
        double late = time + Near * Math.Abs(time);
        double laps = Period is { } period ? Math.Floor((late - Times[0]) / period) : 0;
        int found = Array.BinarySearch(Times, late - laps * (Period ?? 0));
        return (Math.Clamp(found >= 0 ? found : ~found - 1, 0, PieceCount - 1), laps);
    }

    /// <param name="order">Which derivative; 0 for the value.</param>
    public double At(double time, int order)
    {
        (int piece, double laps) = Locate(time);
        double elapsed = Math.Max(time - laps * (Period ?? 0) - Times[piece], 0);
        double sum = 0;
        for (int power = Degree; power >= order; power--)
        {
            sum = sum * elapsed + FallingFactorial(power, order) * Coefficients[power][piece];
        }

        return order == 0 ? Math.Clamp(sum, Least, Greatest) : sum;
    }
}
