using MathNet.Numerics;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Compiler.Functions;

/// <summary>The complementary error function, as exp(-x²) times a Chebyshev series in t = 2 / (2 + x).</summary>
internal static class ErrorFunction
{
    /// <summary>Past this, erfc is below the least double.</summary>
    private const double Farthest = 26;

    public static Real Erfc(Real x)
    {
        const double Least = 2 / (2 + Farthest);
        int terms = NumberFormat.Current.IsSingle ? 12 : 26;
        double[] angles = [.. Enumerable.Range(0, terms).Select(k => Math.PI * (k + 0.5) / terms)];
        double[] samples = [.. angles.Select(angle => double.Lerp(Least, 1, (1 + Math.Cos(angle)) / 2))
            .Select(t => SpecialFunctions.Erfc(2 / t - 2) * Math.Exp(Math.Pow(2 / t - 2, 2)) / t)];
        double Coefficient(int j) =>
            2.0 / terms * samples.Zip(angles, (sample, angle) => sample * Math.Cos(j * angle)).Sum();

        // Clenshaw's recurrence.
        Real t = 2 / (2 + Min(Abs(x), Farthest));
        Real y = (2 * t - (1 + Least)) / (1 - Least);
        Real next = 0;
        Real after = 0;
        for (int j = terms - 1; j > 0; j--)
        {
            Real current = 2 * y * next - after + Coefficient(j);
            after = next;
            next = current;
        }

        Real tail = Exponential.Exp(-x * x) * t * (y * next - after + Coefficient(0) / 2);
        return If(x < 0, 2 - tail, tail);
    }
}
