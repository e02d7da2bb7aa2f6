using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Studies.Fitting;

/// <summary>A set of inputs, and its sum of squared residuals.</summary>
internal readonly record struct FitCandidate(double[] Inputs, double Misfit);

/// <summary>
/// The Levenberg-Marquardt method within bounds. It works on each value's share of its range, from 0 to 1, so that
/// units do not matter. Any thread may call it.
/// </summary>
internal sealed class LocalOptimiser(LeastSquaresProblem problem)
{
    private const int MostIterations = 150;

    /// <summary>A step this short changes the predictions by no more than the solver's error.</summary>
    private const double StepTolerance = 1e-11;

    /// <summary>A start is kept this far inside its range, since the method cannot move a value off a bound.</summary>
    private const double BoundMargin = 1e-3;

    private readonly int[] free = problem.FreeInputs;

    private readonly Axis[] ranges =
        [.. Enumerable.Range(0, problem.FreeInputs.Length).Select(k => RangeOf(problem.FreeAxis(k).Values))];

    /// <summary>The minimum that the method reaches from a start, or the start itself if that is better.</summary>
    public FitCandidate Improve(double[] start)
    {
        double[] minimum = Minimise(start);
        FitCandidate[] candidates = [new(minimum, problem.Misfit(minimum)), new(start, problem.Misfit(start))];
        return candidates.MinBy(candidate => candidate.Misfit);
    }

    private static Axis RangeOf(Axis axis) => Axis.Uniform(axis.Range.Low, axis.Range.High, axis.IsLog);

    private static double ShareOf(Axis range, double value)
    {
        (double low, double high) = range.Range;
        double share = range.IsLog ? Math.Log(value / low, high / low) : (value - low) / (high - low);
        return Math.Clamp(share, BoundMargin, 1 - BoundMargin);
    }

    /// <summary>The derivative of a value with respect to its share.</summary>
    private static double ValuePerShare(Axis range, double value)
    {
        (double low, double high) = range.Range;
        return range.IsLog ? value * Math.Log(high / low) : high - low;
    }

    private double[] Minimise(double[] start)
    {
        IObjectiveModel model = ObjectiveFunction.NonlinearModel(
            (shares, _) => problem.Predict(InputsAt(shares, start)),
            (shares, _) => JacobianInShares(InputsAt(shares, start)),
            CreateVector.Dense<double>(problem.ObservationCount),
            problem.Observed());
        var minimiser = new LevenbergMarquardtMinimizer(
            gradientTolerance: 0, stepTolerance: StepTolerance, functionTolerance: 0,
            maximumIterations: MostIterations);
        Vector<double> first = CreateVector.Dense(free.Length, k => ShareOf(ranges[k], start[free[k]]));
        Vector<double> lower = CreateVector.Dense(free.Length, 0.0);
        Vector<double> upper = CreateVector.Dense(free.Length, 1.0);
        try
        {
            return InputsAt(minimiser.FindMinimum(model, first, lower, upper).MinimizingPoint, start);
        }
        catch (Exception fault) when (fault is ArgumentException or MathNet.Numerics.NonConvergenceException)
        {
            // The method broke down from this start, but the other starts may still succeed.
            return start;
        }
    }

    /// <summary>The start's inputs, with each free one moved to its share of its range.</summary>
    private double[] InputsAt(Vector<double> shares, double[] start)
    {
        double[] inputs = [.. start];
        for (int k = 0; k < free.Length; k++)
        {
            inputs[free[k]] = ranges[k].At(shares[k]);
        }

        return inputs;
    }

    private Matrix<double> JacobianInShares(double[] inputs) =>
        problem.Jacobian(inputs).MapIndexed((_, k, slope) => slope * ValuePerShare(ranges[k], inputs[free[k]]));
}
