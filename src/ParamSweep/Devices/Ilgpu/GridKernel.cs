using System.Numerics;
using ILGPU;
using ILGPU.Runtime;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>Works out a grid's parameters on the device from the row index, so that no batch uploads them.</summary>
internal sealed class GridKernel<T>
    where T : unmanaged, INumberBase<T>
{
    private readonly Action<AcceleratorStream, Index1D, ArrayView<T>, ArrayView<T>, ArrayView<long>, long, int> launch;

    /// <summary>Each axis' values in turn. The device frees this and the shapes when it is disposed.</summary>
    private readonly MemoryBuffer1D<T, Stride1D.Dense> values;

    /// <summary>Each axis' count of values, then its stride.</summary>
    private readonly MemoryBuffer1D<long, Stride1D.Dense> shapes;

    public GridKernel(Accelerator accelerator, IReadOnlyList<TabulatedAxis> axes)
    {
        AxisCount = axes.Count;
        launch = KernelLoader
            .Load<Action<AcceleratorStream, Index1D, ArrayView<T>, ArrayView<T>, ArrayView<long>, long, int>>(
                accelerator, typeof(GridKernel<T>).GetMethod(nameof(FillRow))!);
        values = accelerator.Allocate1D(axes.SelectMany(axis => axis.Values).Select(T.CreateTruncating).ToArray());
        shapes = accelerator.Allocate1D(axes.SelectMany(axis => new[] { axis.Values.Length, axis.Stride }).ToArray());
        accelerator.Synchronize();
    }

    public int AxisCount { get; }

    public static void FillRow(
        Index1D thread, ArrayView<T> columns, ArrayView<T> values, ArrayView<long> shapes, long firstRow, int rowCount)
    {
        long row = firstRow + thread.X;
        int firstValue = 0;
        for (int axis = 0; 2 * axis < shapes.IntLength; axis++)
        {
            long count = shapes[2 * axis];
            long stride = shapes[2 * axis + 1];
            columns[axis * rowCount + thread.X] = values[firstValue + (int)(row / stride % count)];
            firstValue += (int)count;
        }
    }

    /// <summary>Fills the first columns, one for each axis, for rows that follow one another.</summary>
    public void Fill(AcceleratorStream stream, ArrayView<T> columns, long firstRow, int rowCount)
    {
        lock (launch)
        {
            launch(stream, rowCount, columns, values.View, shapes.View, firstRow, rowCount);
        }
    }
}
