using ParamSweep.Expressions;
using ParamSweep.Input.Tables;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>Fills the columns that say what each row was given. One instance serves one thread.</summary>
internal sealed class InputColumns
{
    private readonly Sweep sweep;

    /// <summary>The varying values that are worked out from the axes, and are not simply one of them.</summary>
    private readonly int[] derived;
    private readonly Evaluator derivedValues;
    private readonly double[] values;
    private readonly double[] inputs;
    private readonly double[][] axes;

    public InputColumns(Sweep sweep)
    {
        this.sweep = sweep;
        derived = [.. Enumerable.Range(0, sweep.Varying.Count).Where(i => !IsAxis(i))];
        derivedValues = new Evaluator([.. derived.Select(i => sweep.Varying[i].Value)]);
        values = new double[derived.Length];
        inputs = new double[sweep.Axes.Count];
        axes = [.. sweep.Axes.Select(_ => Array.Empty<double>())];
    }

    public void Fill(ResultBatch batch)
    {
        ReadOnlySpan<long> rows = batch.Rows.AsSpan(0, batch.Count);
        for (int column = 0; column < sweep.Varying.Count; column++)
        {
            if (IsAxis(column))
            {
                int axis = sweep.Varying[column].Value.Index;
                sweep.Sampling.Fill(axis, rows, batch.Values[column].AsSpan(0, rows.Length));
            }
        }

        if (derived.Length > 0)
        {
            FillDerived(batch);
        }

        if (sweep.Sampling.Carried.Count > 0)
        {
            FillCarried(batch, sweep.Sampling.Cells(rows));
        }
    }

    private bool IsAxis(int column) => sweep.Varying[column].Value.Operation == Operation.Input;

    private void FillDerived(ResultBatch batch)
    {
        for (int axis = 0; axis < axes.Length; axis++)
        {
            axes[axis] = axes[axis].Length >= batch.Count ? axes[axis] : new double[batch.Rows.Length];
            sweep.Sampling.Fill(axis, batch.Rows.AsSpan(0, batch.Count), axes[axis].AsSpan(0, batch.Count));
        }

        for (int row = 0; row < batch.Count; row++)
        {
            for (int axis = 0; axis < axes.Length; axis++)
            {
                inputs[axis] = axes[axis][row];
            }

            derivedValues.Evaluate(0, [], inputs, values);
            for (int i = 0; i < values.Length; i++)
            {
                batch.Values[derived[i]][row] = double.IsFinite(values[i]) ? values[i] : double.NaN;
            }
        }
    }

    /// <summary>A table's other columns are carried into the result as they are, as numbers or as text.</summary>
    private void FillCarried(ResultBatch batch, string[][] cells)
    {
        for (int row = 0; row < cells.Length; row++)
        {
            for (int i = 0; i < sweep.Sampling.Carried.Count; i++)
            {
                int column = sweep.Varying.Count + i;
                string cell = cells[row][i];
                if (batch.Texts[column] is { } texts)
                {
                    texts[row] = cell.Length > 0 ? cell : null;
                    batch.Values[column][row] = double.NaN;
                }
                else
                {
                    batch.Values[column][row] = NumberCells.TryRead(cell) ?? double.NaN;
                }
            }
        }
    }
}
