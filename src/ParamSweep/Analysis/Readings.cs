using System.Runtime.CompilerServices;
using ParamSweep.Kernels.Program;

namespace ParamSweep.Analysis;

/// <summary>One row of what a kernel was given and gave back.</summary>
internal sealed class Readings(int inputCount)
{
    private readonly double[] inputs = new double[inputCount];
    private double[][] columns = [];
    private int row;

    public ReadOnlySpan<double> Inputs => inputs;

    /// <summary>The row's index in the sweep.</summary>
    public long Number { get; private set; }

    public double this[Variable output]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => columns[output.Slot.Index][row];
    }

    public void MoveTo(double[][] batch, int position, long number)
    {
        (columns, row, Number) = (batch, position, number);
        for (int i = 0; i < inputs.Length; i++)
        {
            inputs[i] = batch[i][position];
        }
    }

    public void Copy(Variables outputs, double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = this[outputs[i]];
        }
    }
}
