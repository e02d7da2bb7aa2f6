using ParamSweep.Expressions;

namespace ParamSweep.Models;

/// <summary>
/// Finds the levels other than 0 at which a state's rate vanishes whatever the other states do, such as 1 for a
/// frequency. The rate is tried at each likely level, so it does not matter how its formula is written.
/// </summary>
internal sealed class Barriers
{
    /// <summary>A rate under this share of its size further off has vanished, but for rounding or a trickle.</summary>
    private const double Vanished = 1e-6;

    /// <summary>Each level is tried at this many times and states. The times span six decades.</summary>
    private const int Trials = 12;

    private readonly int state;
    private readonly Evaluator rate;
    private readonly double[] x;

    private Barriers(Expr rate, int state, int stateCount)
    {
        this.rate = new Evaluator([rate]);
        this.state = state;
        x = new double[stateCount];
    }

    /// <summary>A state's barriers, as formulas of the inputs.</summary>
    /// <param name="changingCount">How many parameters events change.</param>
    public static Expr[] Find(
        IReadOnlyList<Expr> rates, int state, IReadOnlyList<(double Low, double High)> inputRanges, int changingCount)
    {
        // A state that is driven by nothing but itself never turns back from a level that it approaches.
        Expr rate = Expr.Substitute([rates[state]], WithoutLulls)[0];
        bool isDriven = (rate.Dependence & (Dependence.Time | Dependence.Events)) != 0;
        int[] reads = RateTerms.StatesIn(rate);
        if (!reads.Contains(state) || (reads.Length == 1 && !isDriven))
        {
            return [];
        }

        double[] usual = UsualInputs(inputRanges, changingCount);
        return Search(rate, state, rates.Count, usual, Settings(rate, usual, inputRanges));
    }

    /// <summary>The levels of a state, other than 0, at which any formula vanishes for some ordinary inputs.</summary>
    public static Expr[] Zeros(Expr formula, int state, int stateCount, double[] usual) =>
        Search(Expr.Substitute([formula], WithoutLulls)[0], state, stateCount, usual, [usual]);

    /// <summary>A value within each input's range, and after them so many further ones.</summary>
    public static double[] UsualInputs(IReadOnlyList<(double Low, double High)> ranges, int furtherCount) =>
    [
        .. ranges.Select((range, k) => range.Low + Scatter(k) * (range.High - range.Low)),
        .. Enumerable.Range(0, furtherCount).Select(Scatter),
    ];

    /// <summary>Numbers between 0.1 and 0.9 that have no simple relation to each other.</summary>
    public static double Scatter(int index) => 0.1 + 0.8 * ((index + 1) * Math.Sqrt(2) % 1);

    public static double TimeOf(int trial) => Scatter(trial) * Math.Pow(10, 0.5 * trial - 1);

    private static Expr[] Search(Expr rate, int state, int stateCount, double[] usual, IEnumerable<double[]> settings)
    {
        Expr[] candidates = [.. Candidates(rate, state)];
        var levels = new Evaluator(candidates);
        double[] usualLevels = new double[candidates.Length];
        double[] values = new double[candidates.Length];
        levels.Evaluate(0, [], usual, usualLevels);

        var search = new Barriers(rate, state, stateCount);
        List<int> found = [];
        foreach (double[] inputs in settings)
        {
            levels.Evaluate(0, [], inputs, values);
            for (int k = 0; k < candidates.Length; k++)
            {
                bool isKnown = found.Exists(known => Math.Abs(values[known] / values[k] - 1) < Vanished);
                if (!isKnown && double.IsNormal(usualLevels[k]) && search.VanishesAt(values[k], inputs))
                {
                    found.Add(k);
                }
            }
        }

        return [.. found.Select(k => candidates[k])];
    }

    /// <summary>1, each fixed factor or term and its reciprocal, and the root of each sum like a - b x.</summary>
    private static IEnumerable<Expr> Candidates(Expr rate, int state)
    {
        yield return 1;
        foreach (Expr node in Expr.InOrder([rate]).Where(node => node.IsContinuous))
        {
            foreach (Expr operand in node.Operands.Where(IsFixed))
            {
                yield return operand;
                yield return 1 / operand;
            }

            bool isShift = node.Operation is Operation.Add or Operation.Subtract && node.Operands.Any(IsFixed);
            if (!isShift)
            {
                continue;
            }

            Expr root = -RateTerms.Inflow(node, state) / RateTerms.Slope(node, state);
            if (IsFixed(root))
            {
                yield return root;
            }
        }
    }

    /// <summary>Ordinary inputs, and then each at its least: a barrier may hold only where mutation is 0.</summary>
    private static IEnumerable<double[]> Settings(
        Expr rate, double[] usual, IReadOnlyList<(double Low, double High)> ranges)
    {
        yield return usual;
        foreach (Expr input in Expr.InOrder([rate]).Where(node => node.Operation == Operation.Input && IsFixed(node)))
        {
            double[] inputs = [.. usual];
            (double low, double high) = ranges[input.Index];
            inputs[input.Index] = Math.Max(low, Math.Min(0, high));
            yield return inputs;
        }
    }

    /// <summary>A wave stands in for a measured series, which might be 0 at every time that is tried.</summary>
    public static Expr WithoutLulls(Expr leaf) => leaf.Series is { } series
        ? series.Least + (series.Greatest - series.Least) * (1 + Expr.Apply(Operation.Sin, Expr.Time)) / 2
        : leaf;

    private static bool IsFixed(Expr value) => value.Dependence <= Dependence.Inputs;

    private bool VanishesAt(double level, double[] inputs)
    {
        bool moves = false;
        for (int trial = 0; trial < Trials; trial++)
        {
            for (int j = 0; j < x.Length; j++)
            {
                x[j] = Scatter(trial * x.Length + j);
            }

            double time = TimeOf(trial);
            double furtherOff = SpeedAt(Scatter(Trials + trial) * level, time, inputs);
            if (!(SpeedAt(level, time, inputs) <= Vanished * furtherOff && double.IsFinite(furtherOff)))
            {
                return false;
            }

            moves |= furtherOff > 0;
        }

        return moves;
    }

    private double SpeedAt(double value, double time, double[] inputs)
    {
        Span<double> result = stackalloc double[1];
        x[state] = value;
        rate.Evaluate(time, x, inputs, result);
        return Math.Abs(result[0]);
    }
}
