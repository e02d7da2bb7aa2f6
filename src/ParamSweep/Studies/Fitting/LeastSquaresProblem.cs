using MathNet.Numerics.LinearAlgebra;
using ParamSweep.Kernels;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Studies.Fitting;

/// <summary>A model's predictions of its data, as a function of its inputs. Any thread may call it.</summary>
internal sealed class LeastSquaresProblem
{
    /// <summary>Far below the finite differences, so that the solver's own error does not steer the fit.</summary>
    private const double SolverTolerance = 1e-11;

    /// <summary>The step of a finite difference, as a share of the value.</summary>
    private const double RelativeStep = 1e-5;

    /// <summary>A value near 0 is stepped as if it were this share of its range, so that the step is never 0.</summary>
    private const double SmallestScale = 1e-3;

    /// <summary>
    /// A row that breaks down predicts this many times the largest observation, which repels the fit.
    /// </summary>
    private const double PenaltyFactor = 1e6;

    private readonly Observations data;
    private readonly double[] times;
    private readonly double[] observed;
    private readonly double penalty;
    private readonly CancellationToken token;

    public LeastSquaresProblem(Sweep sweep, Observations data, CancellationToken token)
    {
        this.data = data;
        this.token = token;
        double? tolerance = sweep.Solver.IsControlled ? Math.Min(SolverTolerance, sweep.Solver.Tolerance ?? 1) : null;
        SolverSettings precise = sweep.Solver with { Precision = Precision.Double, Tolerance = tolerance };
        Replay = new Replay(sweep with { Solver = precise });
        times = [.. data.Series.SelectMany(series => series.Times).Distinct().Order()];
        observed = [.. data.Series.SelectMany(series => series.Values).Select(OnResidualScale)];
        penalty = PenaltyFactor * (1 + observed.Max(Math.Abs));
        FreeInputs = [.. Enumerable.Range(0, sweep.Axes.Count).Where(input => IsFree(sweep.Axes[input]))];
    }

    public Replay Replay { get; }

    /// <summary>The positions, among the inputs, of those that are fitted.</summary>
    public int[] FreeInputs { get; }

    public int ObservationCount => observed.Length;

    public static bool IsFree(SweptAxis axis) => axis.Values.Range.Low < axis.Values.Range.High;

    /// <summary>The axis of the k-th free input.</summary>
    public SweptAxis FreeAxis(int k) => Replay.Sweep.Axes[FreeInputs[k]];

    public Vector<double> Observed() => CreateVector.Dense(observed);

    /// <summary>The sum of squared residuals.</summary>
    public double Misfit(double[] inputs) => Math.Pow((Predict(inputs) - Observed()).L2Norm(), 2);

    /// <summary>The model's value for each observation.</summary>
    public Vector<double> Predict(double[] inputs)
    {
        Vector<double> predicted = CreateVector.Dense(observed.Length, penalty);
        if (!inputs.All(double.IsFinite))
        {
            return predicted;
        }

        var orbit = Orbit.At(Replay, inputs, times, token);
        if (orbit.Outcome != Outcome.Finished)
        {
            return predicted;
        }

        int next = 0;
        foreach (var series in data.Series)
        {
            List<double> values = orbit.Along(Replay.Sweep.System.Quantities[series.Quantity].Value, inputs);
            foreach (double time in series.Times)
            {
                double value = OnResidualScale(values[Array.BinarySearch(times, time)]);
                predicted[next++] = double.IsFinite(value) ? value : penalty;
            }
        }

        return predicted;
    }

    /// <summary>How each prediction (row) changes with each free input (column).</summary>
    public Matrix<double> Jacobian(double[] inputs) =>
        CreateMatrix.DenseOfColumnVectors(FreeInputs.Select(input => Slopes(inputs, input)));

    /// <summary>A central difference, which becomes one-sided at a bound.</summary>
    private Vector<double> Slopes(double[] inputs, int input)
    {
        Axis axis = Replay.Sweep.Axes[input].Values;
        (double low, double high) = axis.Range;
        double leastScale = axis.IsLog ? 0 : SmallestScale * (high - low);
        double step = RelativeStep * Math.Max(Math.Abs(inputs[input]), leastScale);
        double[] below = [.. inputs];
        double[] above = [.. inputs];
        below[input] = Math.Max(low, inputs[input] - step);
        above[input] = Math.Min(high, inputs[input] + step);
        return (Predict(above) - Predict(below)) / (above[input] - below[input]);
    }

    private double OnResidualScale(double value) => data.IsLog ? Math.Log(value) : value;
}
