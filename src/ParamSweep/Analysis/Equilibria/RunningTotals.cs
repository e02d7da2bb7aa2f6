using ParamSweep.Analysis.Measured;
using ParamSweep.Expressions;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>Tells what becomes of a row's accumulators once its other states are at rest.</summary>
internal sealed class RunningTotals(Sweep sweep, MeasuredRow row, RowVerdict verdict, Newton newton)
{
    /// <summary>At how many times a forced accumulator's rate is sampled.</summary>
    private const int Samples = 233;

    /// <summary>An accumulator that keeps under this share of all that it gains and loses only swings.</summary>
    private const double LeastKept = 0.05;

    private readonly int[] accumulators = [.. Enumerable.Range(0, verdict.Final.Length).Where(i => newton.LeftOut[i])];
    private readonly bool[] timed = [.. sweep.System.States.Select(s => s.Rate.Dependence.HasFlag(Dependence.Time))];
    private readonly double[] approach = new double[verdict.Final.Length];

    /// <summary>Whether a forcing moves an accumulator to and fro. It is then no total, and is not at rest.</summary>
    public bool AnySwings()
    {
        bool swings = false;
        foreach (int i in accumulators)
        {
            swings |= timed[i] && Swings(i);
        }

        return swings;
    }

    /// <summary>
    /// Notes the value that each accumulator is heading for; NaN if it grows without end, or if that is not known.
    /// Newton's model must stand at the row's fixed point.
    /// </summary>
    public void Complete()
    {
        double[] point = verdict.Equilibrium;
        bool finite = accumulators.Length > 0 && newton.IntegrateApproach(verdict.Final, point, approach);
        foreach (int i in accumulators)
        {
            point[i] = verdict.Final[i] + StillToCome(i);
        }

        foreach (int i in accumulators)
        {
            if (!finite || timed[i] || ReadsAccumulator(i) || newton.Model.Moves(i, point))
            {
                point[i] = double.NaN;
            }
        }
    }

    private double StillToCome(int i)
    {
        double sum = 0;
        for (int j = 0; j < approach.Length; j++)
        {
            sum += approach[j] == 0 ? 0 : newton.Model.Slope(i, j) * approach[j];
        }

        return sum;
    }

    private bool ReadsAccumulator(int i)
    {
        bool reads = false;
        foreach (int j in accumulators)
        {
            reads |= newton.Model.Slope(i, j) != 0;
        }

        return reads;
    }

    private bool Swings(int i)
    {
        double kept = 0;
        double moved = 0;
        for (int sample = 1; sample <= Samples; sample++)
        {
            // The window's ends are tapered, so that a part of a cycle adds no bias.
            double share = Scatter.Share(sample);
            newton.Model.Evaluate(double.Lerp(row.WindowStart, verdict.EndTime, share), verdict.Final, row.Inputs);
            double gain = Math.Pow(share * (1 - share), 2) * newton.Model.Rate(i);
            kept = kept + gain;
            moved = moved + Math.Abs(gain);
        }

        return Math.Abs(kept) < LeastKept * moved;
    }
}
