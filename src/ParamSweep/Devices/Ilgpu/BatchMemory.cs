using ILGPU;
using ILGPU.Runtime;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>The buffers that a <see cref="Launch{T}"/> needs for some number of rows.</summary>
internal sealed class BatchMemory<T> : IDisposable
    where T : unmanaged
{
    /// <param name="programs">They run one after another, and each has all columns of the one before.</param>
    public BatchMemory(IlgpuDevice device, AcceleratorStream stream, KernelProgram[] programs, int capacity)
    {
        Capacity = capacity;
        try
        {
            Slots = device.Allocate<T>(programs.Max(program => SlotPlacement.MemoryLength(program, capacity)));
            int columnCount = programs[^1].InputCount + programs[^1].OutputCount;
            Columns = new MirroredBuffer<T>(device, stream, capacity * columnCount);
            Rows = new MirroredBuffer<int>(device, stream, capacity);

            // OpenCL finds that it has no room only when a buffer is first used.
            Slots.MemSetToZero(stream);
            Columns.OnDevice.MemSetToZero(stream);
            stream.Synchronize();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Capacity { get; }

    public MemoryBuffer1D<T, Stride1D.Dense> Slots { get; }

    public MirroredBuffer<T> Columns { get; }

    public MirroredBuffer<int> Rows { get; }

    public void Dispose() => Disposal.Quietly(Slots, Columns, Rows);
}
