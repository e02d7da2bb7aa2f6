using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>A buffer on the device, and host memory of the same length to copy it to and from.</summary>
internal sealed unsafe class MirroredBuffer<T> : IDisposable
    where T : unmanaged
{
    private readonly AcceleratorStream stream;
    private readonly MemoryBuffer1D<T, Stride1D.Dense> buffer;
    private readonly T* host;
    private readonly PageLockScope<T>? pageLock;

    public MirroredBuffer(IlgpuDevice device, AcceleratorStream stream, int length)
    {
        this.stream = stream;
        buffer = device.Allocate<T>(length);

        // Drivers lock whole pages, so no two buffers may share one.
        long page = Environment.SystemPageSize;
        long bytes = ((long)length * sizeof(T) + page - 1) / page * page;
        host = (T*)NativeMemory.AlignedAlloc((nuint)bytes, (nuint)page);
        pageLock = TryToLockPages(device.Accelerator, length);
    }

    public ArrayView<T> OnDevice => buffer.View;

    public Span<T> OnHost => new(host, buffer.IntExtent);

    public void Upload(int first, int count) =>
        Copy(first, count, mirror => OnDevice.SubView(first, count).CopyFrom(stream, mirror));

    public void Download(int first, int count) =>
        Copy(first, count, mirror => OnDevice.SubView(first, count).CopyTo(stream, mirror));

    public void Dispose()
    {
        Disposal.Quietly(pageLock, buffer);
        NativeMemory.AlignedFree(host);
    }

    /// <summary>A GPU copies locked pages while it computes. If locking is refused, copies are only slower.</summary>
    private PageLockScope<T>? TryToLockPages(Accelerator accelerator, int length)
    {
        try
        {
            return accelerator.CreatePageLockFromPinned<T>((nint)host, length);
        }
        catch (Exception fault) when (fault is AcceleratorException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>
    /// On OpenCL, ILGPU 1.5.3 copies the whole host buffer whatever the view's length, and its uploads from spans
    /// ignore their stream. So each copy is given a buffer of its exact length over the same memory.
    /// </summary>
    private void Copy(int first, int count, Action<ArrayView<T>> copy)
    {
        if (count == 0)
        {
            return;
        }

        CPUMemoryBuffer mirror = CPUMemoryBuffer.Create(stream.Accelerator, (nint)(host + first), count, sizeof(T));
        try
        {
            copy(mirror.AsArrayView<T>(0, count));
            stream.Synchronize();
        }
        finally
        {
            Disposal.Quietly(mirror);
        }
    }
}
