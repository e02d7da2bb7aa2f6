using ParamSweep.Expressions;
using ParamSweep.Models;

namespace ParamSweep.Analysis;

/// <summary>Finds fixed points of any model from its symbolic Jacobian. One instance serves one thread.</summary>
internal sealed class Newton
{
    /// <summary>Enough to reach a double root, where each iteration only halves the distance.</summary>
    private const int MostIterations = 60;

    /// <summary>A last correction this small leaves an error of about its square.</summary>
    private const double Converged = 1e-9;

    /// <summary>A coordinate under this share of its state's unit is 0.</summary>
    private const double Zero = 1e-14;

    private readonly int n;
    private readonly Evaluator evaluator;
    private readonly bool[] multiplicative;
    private readonly double[] values;
    private readonly double[] matrix;
    private readonly double[] correction;
    private readonly int[] free;

    public Newton(OdeSystem system)
    {
        Expr[] rates = [.. system.States.Select(state => state.Rate)];
        n = rates.Length;
        evaluator = new Evaluator([.. rates, .. Derivative.Jacobian(rates).SelectMany(row => row)]);
        multiplicative = [.. system.States.Select(state => state.Kind == StateKind.Multiplicative)];
        (values, matrix, correction, free) = (new double[n * n + n], new double[n * n + n], new double[n], new int[n]);
        (Units, Held) = (new double[n], new bool[n]);
    }

    /// <summary>Each state's typical size. All work is in these units, so the user's do not matter.</summary>
    public double[] Units { get; }

    /// <summary>The states that are held at 0.</summary>
    public bool[] Held { get; }

    /// <summary>Moves <paramref name="x"/> to a fixed point, if one is found.</summary>
    /// <param name="perCapita">Solves for growth rates per head instead, which has no roots with a population at
    /// 0.</param>
    /// <param name="reach">Gives up at a correction of more than this many units.</param>
    public bool Solve(
        double time, ReadOnlySpan<double> inputs, double[] x, bool perCapita, double reach = double.PositiveInfinity)
    {
        int count = Free(all: false);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            evaluator.Evaluate(time, x, inputs, values);
            for (int a = 0; a < count; a++)
            {
                int i = free[a];
                for (int b = 0; b < count; b++)
                {
                    double own = perCapita && a == b && multiplicative[i] ? values[i] / x[i] : 0;
                    double entry = Slope(i, free[b]) - own;
                    matrix[a * (count + 1) + b] = (Math.Abs(entry) < Zero * Math.Abs(own) ? 0 : entry) * Units[free[b]];
                }

                matrix[a * (count + 1) + count] = -values[i];
            }

            if (!LinearSystem.Solve(matrix, count, correction))
            {
                return false;
            }

            bool done = true;
            for (int a = 0; a < count; a++)
            {
                int i = free[a];
                double next = x[i] + correction[a] * Units[i];
                if (!(Math.Abs(correction[a]) <= reach))
                {
                    return false;
                }

                done &= Math.Abs(next - x[i]) <= Converged * Math.Abs(x[i]) + 0.1 * Zero * Units[i];
                x[i] = perCapita && multiplicative[i] ? (next / x[i] > 0 ? next : 0.1 * x[i])
                    : Math.Abs(next) < Zero * Units[i] ? 0 : next;
            }

            if (done)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The spectrum at a point: of the whole Jacobian, or without the held states.</summary>
    public Spectrum? SpectrumAt(double time, ReadOnlySpan<double> inputs, double[] x, bool all)
    {
        evaluator.Evaluate(time, x, inputs, values);
        int count = Free(all);
        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b < count; b++)
            {
                matrix[a * count + b] = Slope(free[a], free[b]) * (Units[free[b]] / Units[free[a]]);
            }
        }

        return Spectrum.Of(matrix.AsSpan(0, count * count), count);
    }

    /// <summary>The growth rate per head of a population that is at 0.</summary>
    public double InvasionRate(double time, ReadOnlySpan<double> inputs, double[] x, int state)
    {
        evaluator.Evaluate(time, x, inputs, values);
        return Slope(state, state);
    }

    /// <summary>An entry of the Jacobian, where it was last evaluated.</summary>
    public double Slope(int row, int column) => values[n + row * n + column];

    private int Free(bool all)
    {
        int count = 0;
        for (int i = 0; i < n; i++)
        {
            if (all || !Held[i])
            {
                free[count++] = i;
            }
        }

        return count;
    }
}
