using ILGPU;
using ILGPU.Runtime;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>Works out a grid's parameters on the device from the row index, so that no batch uploads them.</summary>
internal sealed class GridKernel<T>
    where T : unmanaged, System.Numerics.INumberBase<T>
{
    private readonly Action<AcceleratorStream, Index1D, ArrayView<T>, ArrayView<T>, long, long> launch;
    private readonly (MemoryBuffer1D<T, Stride1D.Dense> Values, long Stride)[] axes;

    public GridKernel(Accelerator accelerator, IReadOnlyList<TabulatedAxis> grid)
    {
        launch = accelerator.LoadAutoGroupedKernel<Index1D, ArrayView<T>, ArrayView<T>, long, long>(FillAxis);

        // The accelerator frees these when it is disposed.
        axes = [.. grid.Select(axis =>
            (accelerator.Allocate1D(Array.ConvertAll(axis.Values, T.CreateTruncating)), axis.Stride))];
        accelerator.Synchronize();
    }

    public static void FillAxis(Index1D thread, ArrayView<T> input, ArrayView<T> values, long firstRow, long stride) =>
        input[thread] = values[(int)((firstRow + thread.X) / stride % values.Length)];

    public void Fill(AcceleratorStream stream, ArrayView<T> memory, long firstRow, int count)
    {
        for (int i = 0; i < axes.Length; i++)
        {
            lock (launch)
            {
                launch(stream, count, memory.SubView(i * count, count), axes[i].Values.View, firstRow, axes[i].Stride);
            }
        }
    }
}
