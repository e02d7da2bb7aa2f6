using ParamSweep.Expressions;
using ParamSweep.Results;
using ParamSweep.Studies;
using ParamSweep.Studies.Fitting;
using ParamSweep.Sweeps;

namespace ParamSweep;

/// <summary>The values that best match a sweep's data, and how well the data settle them.</summary>
public sealed class FitResult
{
    private const int CurvePoints = 20_000;

    private readonly Replay replay;
    private readonly double[] inputs;

    internal FitResult(LeastSquaresProblem problem, FitCandidate best)
    {
        replay = problem.Replay;
        inputs = best.Inputs;
        Misfit = best.Misfit;
        ObservationCount = problem.ObservationCount;
        var uncertainty = new FitUncertainty(problem, best);
        Values =
        [
            .. problem.FreeInputs.Select((input, k) => new FittedValue(
                problem.FreeAxis(k).Column, inputs[input],
                uncertainty.StandardError(k), uncertainty.IsOnBound(k), uncertainty.IsIdentified(k))),
        ];
    }

    /// <summary>Each fitted value, in the order of the sweep's axes.</summary>
    public IReadOnlyList<FittedValue> Values { get; }

    /// <summary>The sum of squared residuals.</summary>
    public double Misfit { get; }

    /// <summary>How many observations were matched.</summary>
    public int ObservationCount { get; }

    /// <summary>The fitted trajectory up to the last observation, at enough times for a smooth curve.</summary>
    /// <param name="cancellation">Stops the work.</param>
    public TimeSeries SimulateCurve(CancellationToken cancellation = default) =>
        new(replay.Sweep, inputs, Orbit.Drawn(replay, inputs, CurvePoints, long.MaxValue, cancellation));

    /// <summary>One row: the values and those derived from them, then the misfit and the standard errors.</summary>
    public ResultTable ToTable()
    {
        Sweep sweep = replay.Sweep;
        string[] names = [.. sweep.Varying.Select(value => value.Column)];
        double[] values = new double[names.Length];
        new Evaluator([.. sweep.Varying.Select(value => value.Value)]).Evaluate(0, [], inputs, values);
        List<(string Name, double Value)> cells = [.. names.Zip(values), ("misfit", Misfit)];
        foreach (FittedValue value in Values)
        {
            // A parameter of the user's own keeps its name.
            string name = $"{value.Name}_se";
            if (!names.Contains(name))
            {
                cells.Add((name, value.StandardError ?? double.NaN));
            }
        }

        Column[] columns = [.. cells.Select(cell => new Column(cell.Name))];
        var row = new ResultBatch(columns, 1) { Count = 1, IsNumbered = false };
        for (int i = 0; i < cells.Count; i++)
        {
            row.Values[i][0] = cells[i].Value;
        }

        return new ResultTable(new ResultMetadata(sweep.Name, sweep.Text, "cpu", 1) { Digest = "fit" }, [row], sweep);
    }
}
