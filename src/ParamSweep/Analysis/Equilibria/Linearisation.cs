using ParamSweep.Analysis.Measured;
using ParamSweep.Expressions;
using ParamSweep.Models;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>A model's rates and Jacobian, where they were last evaluated. One instance serves one thread.</summary>
internal sealed class Linearisation
{
    /// <summary>A rate under this share of the terms that make it up is 0.</summary>
    public const double Balanced = 1e-9;

    /// <summary>How many times an average is taken from.</summary>
    private const int Samples = 233;

    /// <summary>An average of that many is good to about this share of what is averaged's standard deviation.</summary>
    private const double AveragingError = 0.01;

    /// <summary>Growth per head has reached its limit if it is the same at these two sizes.</summary>
    private const double Rare = 1e-200, Rarer = 1e-280;

    private readonly int n;
    private readonly Evaluator evaluator;
    private readonly double[] values;
    private readonly double[] sums;
    private readonly double[] squares;

    public Linearisation(OdeSystem system)
    {
        Expr[] rates = [.. system.States.Select(state => state.Rate)];
        n = rates.Length;
        evaluator = new Evaluator([.. rates, .. Derivative.Jacobian(rates).SelectMany(row => row)]);
        values = new double[n + n * n];
        sums = new double[n + n * n];
        squares = new double[n];
    }

    public double Rate(int state) => values[state];

    /// <summary>An entry of the Jacobian.</summary>
    public double Slope(int row, int column) => values[n + row * n + column];

    public void Evaluate(double time, ReadOnlySpan<double> x, ReadOnlySpan<double> inputs)
    {
        evaluator.Evaluate(time, x, inputs, values);
        for (int i = 0; i < n; i++)
        {
            if (x[i] == 0 && Rate(i) == 0 && double.IsNaN(Slope(i, i)))
            {
                values[n + i * n + i] = GrowthWhenRare(i, time, x, inputs);
            }
        }
    }

    /// <summary>Whether a state's rate is clearly not 0. It must last have been evaluated at x.</summary>
    public bool Moves(int state, ReadOnlySpan<double> x)
    {
        double terms = 0;
        for (int j = 0; j < n; j++)
        {
            terms += x[j] == 0 ? 0 : Math.Abs(Slope(state, j) * x[j]);
        }

        return Math.Abs(Rate(state)) > Balanced * terms;
    }

    /// <summary>
    /// Averages over a span of time. Its ends are tapered, so that a part of a cycle adds no bias. Each state's effect
    /// on itself is raised by the average's error, so that what is neutral on average never seems to decay.
    /// </summary>
    /// <returns>Whether any of those effects varied.</returns>
    public bool Average(double from, double to, ReadOnlySpan<double> x, ReadOnlySpan<double> inputs)
    {
        Evaluate(to, x, inputs);
        Span<double> last = stackalloc double[n];
        for (int i = 0; i < n; i++)
        {
            last[i] = Slope(i, i);
        }

        Array.Clear(sums);
        Array.Clear(squares);
        double total = 0;
        for (int sample = 1; sample <= Samples; sample++)
        {
            double share = Scatter.Share(sample);
            double weight = Math.Pow(share * (1 - share), 2);
            Evaluate(double.Lerp(from, to, share), x, inputs);
            total += weight;
            for (int k = 0; k < values.Length; k++)
            {
                sums[k] += weight * values[k];
            }

            for (int i = 0; i < n; i++)
            {
                squares[i] += weight * (Slope(i, i) - last[i]) * (Slope(i, i) - last[i]);
            }
        }

        for (int k = 0; k < values.Length; k++)
        {
            values[k] = sums[k] / total;
        }

        for (int i = 0; i < n; i++)
        {
            double offset = Slope(i, i) - last[i];
            values[n + i * n + i] += AveragingError * Math.Sqrt(Math.Max(squares[i] / total - offset * offset, 0));
        }

        return squares.AsSpan().ContainsAnyExcept(0);
    }

    /// <summary>
    /// For a forced row, averages over the second half of its window; or, if the forcing acts on x there, over the
    /// second half of the run, since a short window could lie within one season.
    /// </summary>
    public void AverageLate(MeasuredRow row, ReadOnlySpan<double> x)
    {
        double end = row.EndTime;
        if (Average((row.WindowStart + end) / 2, end, x, row.Inputs) && row.WindowStart > 0)
        {
            Average(Math.Max(end / 2, row.EarliestAverage), end, x, row.Inputs);
        }
    }

    /// <summary>
    /// The limit of an absent state's growth per head; NaN if it has none. That is its effect on itself where the
    /// formula for that gives 0 times infinity, as it does for <c>x * (1 - x^0.5)</c>.
    /// </summary>
    private double GrowthWhenRare(int state, double time, ReadOnlySpan<double> x, ReadOnlySpan<double> inputs)
    {
        double[] near = x.ToArray();
        double[] nearValues = new double[values.Length];
        near[state] = Rare;
        evaluator.Evaluate(time, near, inputs, nearValues);
        double growth = nearValues[state] / Rare;

        near[state] = Rarer;
        evaluator.Evaluate(time, near, inputs, nearValues);
        double limit = nearValues[state] / Rarer;
        return Math.Abs(limit - growth) <= Balanced * Math.Abs(limit) ? limit : double.NaN;
    }
}
