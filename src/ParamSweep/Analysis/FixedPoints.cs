using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ParamSweep.Analysis.Equilibria;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>A fixed point. Its spectrum is null, and it has no eigenvalues, where the Jacobian is undefined.</summary>
/// <param name="State">NaN for an accumulator that no conserved total settles.</param>
/// <param name="IsIsolated">False if it stands for a whole line of fixed points.</param>
internal sealed record FixedPoint(
    double[] State, double[][] Jacobian, Complex[] Eigenvalues, Spectrum? Spectrum, bool IsIsolated);

/// <summary>
/// Searches for all of one row's fixed points at the totals of its start: from many starts, for each set of absent
/// populations.
/// </summary>
internal sealed class FixedPoints
{
    /// <summary>
    /// With more populations than this there are too many sets, and only the largest and least are tried.
    /// </summary>
    public const int MostPopulations = 10;

    /// <summary>How many starts lie near the model's own, and again how many far from it.</summary>
    private const int Starts = 80;

    /// <summary>They are spread this many decades either side of it.</summary>
    private const int NearDecades = 3, FarDecades = 12;

    /// <summary>Points this near, relatively, are one.</summary>
    private const double Same = 1e-6;

    private readonly Sweep sweep;
    private readonly double[] inputs;
    private readonly Newton newton;
    private readonly Constraints withAccumulators;
    private readonly ArbitraryNumbers random = new();
    private readonly List<FixedPoint> found = [];
    private readonly int n;

    private FixedPoints(Sweep sweep, double[] given, bool isOnSwitch = false)
    {
        this.sweep = sweep;
        inputs = sweep.System.BeforeEvents(given);
        n = sweep.System.States.Count;
        newton = new Newton(sweep.System) { ConstraintsAttract = isOnSwitch };
        double[] start = new double[n];
        new Evaluator([.. sweep.System.States.Select(state => state.Start)]).Evaluate(0, [], inputs, start);
        double largest = start.Any(value => value != 0) ? start.Max(Math.Abs) : 1;
        for (int i = 0; i < n; i++)
        {
            newton.Units[i] = start[i] != 0 ? Math.Abs(start[i]) : largest;
        }

        var invariants = new Invariants(sweep.System);
        invariants.FindPopulations(0, inputs, newton.Units, newton.Populations);
        invariants.FindTotals(0, inputs, newton.Units, newton.LeftOut, start, newton.Constraints);
        withAccumulators = new Constraints(n);
        invariants.FindTotals(0, inputs, newton.Units, new bool[n], start, withAccumulators);
        withAccumulators.ChoosePivots([.. newton.LeftOut.Select(isLeftOut => isLeftOut ? 1.0 : 0)]);
    }

    public static List<FixedPoint> Find(Sweep sweep, double[] inputs)
    {
        var smooth = new FixedPoints(sweep, inputs);
        smooth.Search();
        foreach (SlidingField field in SlidingField.Of(sweep.System))
        {
            smooth.AddPointsOn(field, inputs);
        }

        return [.. smooth.found.OrderBy(point => point.State.Count(x => x != 0)).ThenBy(point => point.State[0])];
    }

    private static IEnumerable<int[]> Sets(int[] all) => all.Length > MostPopulations
        ? [all, [], .. all.Select(i => new[] { i }), .. all.Select(i => all.Except([i]).ToArray())]
        : Enumerable.Range(0, 1 << all.Length).Reverse().Select(set => Members(all, set));

    private static int[] Members(int[] all, int set) => [.. all.Where((_, i) => (set >> i & 1) != 0)];

    private void Search()
    {
        int[] populations = [.. Enumerable.Range(0, n).Where(i => newton.Populations[i] && !newton.LeftOut[i])];
        foreach (int[] absent in Sets(populations))
        {
            Array.Clear(newton.Held);
            Array.ForEach(absent, i => newton.Held[i] = true);
            for (int attempt = 0; attempt < (populations.Length > MostPopulations ? 1 : 2 * Starts); attempt++)
            {
                double[] x = attempt < Starts ? NearStart(attempt) : FarStart(attempt - Starts);
                if (newton.Solve(0, inputs, x, perCapita: true) && IsFeasible(x) && !IsKnown(x))
                {
                    Consider(x, isFar: attempt >= Starts);
                }
            }
        }
    }

    /// <summary>Adds the points at which a switch holds the state, pushed in from both sides.</summary>
    private void AddPointsOn(SlidingField field, double[] given)
    {
        var search = new FixedPoints(sweep with { System = field.Pinned }, given);
        search.Search();
        foreach (FixedPoint point in search.found)
        {
            double[] x = [.. point.State.Select((value, i) => newton.LeftOut[i] ? 0 : value)];
            if (field.Holds(x, inputs))
            {
                // The Jacobian of one side alone does not describe such a point.
                found.RemoveAll(other => AreSame(x, other.State));
                found.Add(DescribeOn(field, x, given));
            }
        }
    }

    private FixedPoint DescribeOn(SlidingField field, double[] x, double[] given)
    {
        var within = new FixedPoints(sweep with { System = field.Sliding }, given, isOnSwitch: true);
        Constraints constraints = within.newton.Constraints;
        new Invariants(sweep.System).FindTotals(0, inputs, newton.Units, newton.LeftOut, x, constraints);
        constraints.Add(field.Normal(x, inputs), x);
        constraints.ChoosePivots([.. x.Select(Math.Abs)]);
        return within.Describe(x);
    }

    private double[] NearStart(int attempt)
    {
        double[] x = new double[n];
        for (int i = 0; i < n; i++)
        {
            // Where extinction is tracked the states are populations, and negative ones are of no interest.
            bool mayBeNegative = sweep.Extinction is null || (IsSigned(i) && !newton.Populations[i]);
            double sign = attempt > 0 && mayBeNegative && random.Next() < 0.5 ? -1 : 1;
            double decades = NearDecades * (2 * random.Next() - 1) * attempt / Starts;
            x[i] = newton.Held[i] ? 0 : sign * newton.Units[i] * Math.Pow(10, decades);
        }

        return x;
    }

    /// <summary>Climbs through the decades with all states together, and between its rungs scatters them.</summary>
    private double[] FarStart(int attempt)
    {
        double[] x = new double[n];
        for (int i = 0; i < n; i++)
        {
            double share = attempt % 2 == 0 ? attempt / (Starts - 2.0) : random.Next();
            double decades = FarDecades * (2 * share - 1);
            x[i] = newton.Held[i] ? 0 : newton.Units[i] * Math.Pow(10, decades);
        }

        return x;
    }

    private bool IsSigned(int i) => sweep.System.States[i].Kind == StateKind.Signed;

    /// <summary>A conserved total cannot be shared out so that a pool which never falls below 0 is negative.</summary>
    private bool IsFeasible(double[] x)
    {
        for (int row = 0; row < newton.Constraints.Count; row++)
        {
            for (int i = 0; i < n; i++)
            {
                bool isPool = newton.Constraints.Weight(row, i) != 0 && !IsSigned(i)
                    && !sweep.System.States[i].MayStartNegative;
                if (isPool && x[i] < 0)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private bool IsKnown(double[] x) => found.Exists(point => AreSame(x, point.State));

    private bool AreSame(double[] x, double[] y) => Enumerable.Range(0, n).All(i =>
        newton.LeftOut[i] || Math.Abs(x[i] - y[i]) <= Same * (Math.Abs(x[i]) + Same * newton.Units[i]));

    private bool AreOnOneFace(double[] x, double[] y) =>
        Enumerable.Range(0, n).All(i => newton.LeftOut[i] || (x[i] == 0) == (y[i] == 0));

    /// <summary>Lists a point, unless its line is already listed or only a far start has met it.</summary>
    private void Consider(double[] x, bool isFar)
    {
        FixedPoint point = Describe(x);
        bool isListedLine = found.Exists(other => !other.IsIsolated && AreOnOneFace(x, other.State));

        // Far away, a rate can be 0 only because its terms have rounded to it.
        bool isDoubtful = isFar && point.Spectrum is not { IsSingular: false };
        if (!isDoubtful && (point.IsIsolated || !isListedLine))
        {
            found.Add(point);
        }
    }

    private FixedPoint Describe(double[] x)
    {
        newton.Model.Evaluate(0, x, inputs);
        Spectrum? spectrum = newton.Spectrum(all: true);
        double[][] jacobian = [.. Enumerable.Range(0, n).Select(JacobianRow)];
        double[][] reduced = newton.ReducedJacobian();
        IEnumerable<Complex> values = spectrum is { Real: double.NegativeInfinity } ? [double.NegativeInfinity] : [];
        if (spectrum is not null && reduced.Length > 0)
        {
            values = Matrix<double>.Build.DenseOfRowArrays(reduced).Evd().EigenValues;
        }

        double[] state = [.. x.Select((value, i) => newton.LeftOut[i] ? AccumulatorAt(i, x) : value)];
        bool isolated = spectrum is not { IsSingular: true } || newton.IsIsolated(inputs, x, absent: new bool[n]);
        return new FixedPoint(
            state, jacobian, [.. values.OrderByDescending(v => (v.Real, v.Imaginary))], spectrum, isolated);
    }

    private double[] JacobianRow(int i) => [.. Enumerable.Range(0, n).Select(j => newton.Model.Slope(i, j))];

    /// <summary>What a conserved total leaves for an accumulator, such as the recovered; otherwise NaN.</summary>
    private double AccumulatorAt(int i, double[] x)
    {
        int row = withAccumulators.RowOf(i);
        bool isSettled = row >= 0
            && Enumerable.Range(0, n).Count(j => newton.LeftOut[j] && withAccumulators.Weight(row, j) != 0) == 1;
        return isSettled ? x[i] + withAccumulators.Shortfall(row, x) : double.NaN;
    }
}
