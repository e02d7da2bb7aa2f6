using System.Runtime.CompilerServices;
using ParamSweep.Compiler;

namespace ParamSweep.Analysis.Measured;

/// <summary>One row's value of each of a kernel's outputs.</summary>
/// <param name="traced">In the verdict program, its inputs. On the host, null: the values come from a batch.</param>
internal sealed class OutputColumns(Reals? traced = null)
{
    private double[][] batch = [];
    private int place;

    public Real this[Variable output]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => traced is null ? batch[output.Slot.Index][place] : traced[output.Slot.Index];
    }

    /// <param name="columns">A column for each of the kernel's inputs, then for each of its outputs.</param>
    /// <param name="row">The row's place in those columns.</param>
    public void MoveTo(double[][] columns, int row)
    {
        batch = columns;
        place = row;
    }
}
