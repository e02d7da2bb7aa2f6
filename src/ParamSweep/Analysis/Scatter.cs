namespace ParamSweep.Analysis;

/// <summary>Fixed places at which to sample a model, which fall in with none of its periods or symmetries.</summary>
internal static class Scatter
{
    private const double GoldenSection = 0.6180339887498949;

    /// <summary>The k-th of a sequence that covers the range from 0 to 1 evenly, starting with 0.</summary>
    public static double Share(int k) => k * GoldenSection - Math.Floor(k * GoldenSection);

    /// <summary>A step for one coordinate, whose multiples keep in step with no other's.</summary>
    public static double Stride(int coordinate) => GoldenSection * Math.Cbrt(1 + coordinate);

    /// <summary>One coordinate of the k-th of a sequence of points, between 0 and 1.</summary>
    public static double Share(int k, int coordinate)
    {
        // Multiples of one step would put all the points on a few parallel lines.
        double position = Math.Sqrt(2.3 + 1.7 * k + 5.9 * coordinate + 3.1 * k * coordinate) * 97;
        return 0.02 + 0.96 * (position - Math.Floor(position));
    }
}
