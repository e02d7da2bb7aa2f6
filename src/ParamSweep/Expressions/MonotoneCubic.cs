namespace ParamSweep.Expressions;

/// <summary>
/// Fritsch and Butland's piecewise cubic, known as PCHIP. It is level at each peak and trough of the readings, and so
/// never overshoots them. Math.NET has it too, but with no cyclic form, and it keeps its coefficients to itself.
/// </summary>
internal static class MonotoneCubic
{
    /// <summary>The coefficients of the first, second and third powers, each by piece.</summary>
    /// <param name="lengths">Of each piece. Unless they are cyclic, the last lies beyond the readings.</param>
    /// <param name="secants">The mean slope of each piece.</param>
    public static double[][] Coefficients(double[] lengths, double[] secants, bool isCyclic)
    {
        int count = lengths.Length;
        double[] slopes = Slopes(lengths, secants, isCyclic);
        double[][] powers = [new double[count], new double[count], new double[count]];
        for (int i = 0; i < (isCyclic ? count : count - 1); i++)
        {
            double endSlope = slopes[(i + 1) % count];
            powers[0][i] = slopes[i];
            powers[1][i] = (3 * secants[i] - 2 * slopes[i] - endSlope) / lengths[i];
            powers[2][i] = (slopes[i] + endSlope - 2 * secants[i]) / (lengths[i] * lengths[i]);
        }

        return powers;
    }

    /// <summary>The slope at each reading.</summary>
    private static double[] Slopes(double[] lengths, double[] secants, bool isCyclic)
    {
        int count = lengths.Length;
        if (!isCyclic && count < 3)
        {
            return [secants[0], secants[0]];
        }

        double[] slopes = new double[count];
        for (int i = 0; i < count; i++)
        {
            int before = (i + count - 1) % count;
            slopes[i] = InnerSlope(lengths[before], secants[before], lengths[i], secants[i]);
        }

        if (!isCyclic)
        {
            slopes[0] = EndSlope(lengths[0], secants[0], lengths[1], secants[1]);
            slopes[^1] = EndSlope(lengths[^2], secants[^2], lengths[^3], secants[^3]);
        }

        return slopes;
    }

    /// <summary>A weighted harmonic mean of the secants on the two sides, or 0 where they disagree in sign.</summary>
    private static double InnerSlope(double leftLength, double left, double rightLength, double right)
    {
        double leftWeight = leftLength + 2 * rightLength;
        double rightWeight = 2 * leftLength + rightLength;
        return left * right > 0 ? (leftWeight + rightWeight) / (leftWeight / left + rightWeight / right) : 0;
    }

    /// <summary>The slope of the parabola through the outermost three readings, kept from overshooting.</summary>
    private static double EndSlope(double outerLength, double outer, double innerLength, double inner)
    {
        double slope = outer + (outer - inner) * outerLength / (outerLength + innerLength);
        return Math.Clamp(slope, Math.Min(0, 3 * outer), Math.Max(0, 3 * outer));
    }
}
