using ParamSweep.Expressions;
using ParamSweep.Models;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// Finds what one row's equations keep, by trying them at scattered states. Neither the form of a formula nor whether
/// a parameter is swept can then matter. One instance serves one thread.
/// </summary>
internal sealed class Invariants(OdeSystem system)
{
    /// <summary>Samples beyond those that the number of states calls for, in case the rates are piecewise.</summary>
    private const int SpareSamples = 12;

    /// <summary>A rate that is 0 at this many scattered states is taken to be 0 at all.</summary>
    public const int PopulationSamples = 4;

    private readonly int n = system.States.Count;
    private readonly bool[] proven = [.. system.States.Select(state => state.Kind == StateKind.Multiplicative)];
    private readonly Evaluator evaluator = new([.. system.States.Select(state => state.Rate)]);
    private readonly LeftNullSpace sampled = new(system.States.Count, 2 * system.States.Count + SpareSamples);
    private readonly double[] x = new double[system.States.Count];
    private readonly double[] rates = new double[system.States.Count];

    /// <summary>Marks the populations: the states whose rate is 0 wherever they are 0.</summary>
    /// <param name="end">Times are sampled up to this.</param>
    public void FindPopulations(double end, ReadOnlySpan<double> inputs, double[] units, bool[] populations)
    {
        for (int i = 0; i < n; i++)
        {
            populations[i] = proven[i] || VanishesAtZero(i, end, inputs, units);
        }
    }

    /// <summary>Finds the weighted sums of states that the equations keep, at their values at a point.</summary>
    /// <param name="skipped">The states that take no part. They stay as they are at that point.</param>
    public void FindTotals(
        double end, ReadOnlySpan<double> inputs, double[] units, bool[] skipped, double[] through, Constraints totals)
    {
        int samples = sampled.Row(0).Length;
        int defined = 0;
        for (int sample = 0; sample < samples; sample++)
        {
            for (int i = 0; i < n; i++)
            {
                double scattered = Math.CopySign(units[i] * Scatter.Share(sample, i), through[i]);
                x[i] = skipped[i] || sample == 0 ? through[i] : scattered;
            }

            evaluator.Evaluate(end * (1 - Scatter.Share(sample)), x, inputs, rates);
            bool isDefined = AreDefined(skipped);
            defined += isDefined ? 1 : 0;
            for (int i = 0; i < n; i++)
            {
                sampled.Row(i)[sample] = isDefined ? rates[i] : 0;
            }
        }

        totals.Clear();
        if (defined > n)
        {
            sampled.Find(skipped, through, totals);
        }
    }

    private bool AreDefined(bool[] skipped)
    {
        bool defined = true;
        for (int i = 0; i < n; i++)
        {
            defined &= skipped[i] || double.IsFinite(rates[i]);
        }

        return defined;
    }

    private bool VanishesAtZero(int state, double end, ReadOnlySpan<double> inputs, double[] units)
    {
        for (int sample = 0; sample < PopulationSamples; sample++)
        {
            for (int i = 0; i < n; i++)
            {
                x[i] = i == state ? 0 : units[i] * Scatter.Share(sample, i);
            }

            evaluator.Evaluate(end * (1 - Scatter.Share(sample)), x, inputs, rates);
            if (rates[state] != 0)
            {
                return false;
            }
        }

        return true;
    }
}
