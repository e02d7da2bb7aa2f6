using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using ParamSweep.Expressions;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Studies;

/// <summary>One fitted value.</summary>
/// <param name="Error">Its standard error; NaN where that would mislead.</param>
internal sealed record FittedValue(string Name, double Value, double Error, bool IsOnBound, bool IsIdentified);

/// <summary>A best fit, and how well the data settle each of its values.</summary>
internal sealed class Fitted
{
    /// <summary>
    /// A direction in which predictions change by less than this share of the most is lost in their error.
    /// </summary>
    private const double Flat = 1e-5;

    /// <summary>A value this near a bound, as a share of itself or its range, whichever is less, is on it.</summary>
    private const double Touching = 1e-4;

    private readonly Sweep sweep;

    /// <param name="free">Which inputs were fitted.</param>
    /// <param name="jacobian">How each prediction changes with each of those.</param>
    public Fitted(Sweep sweep, double[] inputs, int[] free, double misfit, Matrix<double> jacobian)
    {
        (this.sweep, Inputs, Misfit, Observations) = (sweep, inputs, misfit, jacobian.RowCount);

        // Columns are scaled to length 1, so that no unit matters. One that is all but 0 stays 0.
        double[] widths = [.. free.Select(i => sweep.Axes[i].Values.Range.High - sweep.Axes[i].Values.Range.Low)];
        double[] lengths = [.. jacobian.ColumnNorms(2)];
        double strongest = lengths.Zip(widths, (length, width) => length * width).Max();
        Matrix<double> scaled =
            jacobian.MapIndexed((_, k, slope) => lengths[k] * widths[k] > 1e-9 * strongest ? slope / lengths[k] : 0);
        Evd<double> directions = scaled.TransposeThisAndMultiply(scaled).Evd(Symmetricity.Symmetric);
        double variance = Observations > free.Length ? misfit / (Observations - free.Length) : double.NaN;
        Values = [.. free.Select((input, k) =>
        {
            (double Weight, double Steepness)[] along = [.. directions.EigenValues.Select(
                (value, j) => (Math.Pow(directions.EigenVectors[k, j], 2), value.Real))];
            double error = Math.Sqrt(
                variance * along.Where(d => d.Steepness > Flat * Flat).Sum(d => d.Weight / d.Steepness)) / lengths[k];
            bool identified = along.Where(d => d.Steepness <= Flat * Flat).Sum(d => d.Weight) < 1e-6
                && !(error > widths[k]);
            (double low, double high) = sweep.Axes[input].Values.Range;
            bool onBound = new[] { low, high }.Any(bound =>
                Math.Abs(inputs[input] - bound) <= Touching * (bound == 0
                    ? 0.01 * widths[k]
                    : Math.Min(widths[k], Math.Abs(bound))));
            return new FittedValue(
                sweep.Axes[input].Column, inputs[input], identified ? error : double.NaN, onBound, identified);
        })];
    }

    public double[] Inputs { get; }

    public double Misfit { get; }

    public int Observations { get; }

    public IReadOnlyList<FittedValue> Values { get; }

    /// <summary>One row: each value, with those derived from them, then the misfit and the standard errors.</summary>
    public ResultBatch Table()
    {
        double[] varying = new double[sweep.Varying.Count];
        new Evaluator([.. sweep.Varying.Select(value => value.Value)]).Evaluate(0, [], Inputs, varying);
        (string Name, double Value)[] cells =
        [
            .. sweep.Varying.Select(value => value.Column).Zip(varying), ("misfit", Misfit),
            .. Values.Select(value => ($"{value.Name}_se", value.Error))
                .Where(cell => sweep.Varying.All(v => v.Column != cell.Item1)),
        ];
        Column[] columns = [.. cells.Select(cell => new Column(cell.Name))];
        var table = new ResultBatch(columns, 1) { Count = 1, IsNumbered = false };
        Enumerable.Range(0, cells.Length).ToList().ForEach(i => table.Values[i][0] = cells[i].Value);
        return table;
    }
}
