using System.Runtime.CompilerServices;
using ParamSweep.Compiler;
using ParamSweep.Kernels.Checks;

namespace ParamSweep.Analysis;

/// <summary>One row of what a kernel was given and gave back.</summary>
/// <param name="changing">The last values of what formulas read after the inputs: parameters, then modes.</param>
internal sealed class KernelOutputs(int inputCount, Variables? changing)
{
    private readonly double[] inputs = new double[inputCount + (changing?.Count ?? 0)];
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

    /// <summary>Whether a state has kept its sign all through the row, by proof or in fact.</summary>
    public bool KeptSign(SignTracker signs, int state) => signs.Crossed[state] is not { } crossed || this[crossed] == 0;

    public void MoveTo(double[][] batch, int position, long number)
    {
        (columns, row, Number) = (batch, position, number);
        for (int i = 0; i < inputs.Length; i++)
        {
            inputs[i] = i < inputCount ? batch[i][position] : this[changing![i - inputCount]];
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
