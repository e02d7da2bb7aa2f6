using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>Page-locked host memory, which a GPU copies to and from while it computes for other streams.</summary>
internal sealed class Staging<T>(Accelerator accelerator, int length) : IDisposable
    where T : unmanaged
{
    private readonly PageLockedArray1D<T> array = accelerator.AllocatePageLocked1D<T>(Math.Max(1, length), true);

    public Span<T> Span => array.Span;

    public void Upload(AcceleratorStream stream, ArrayView<T> target) =>
        Copy(stream, target.Length, host => target.CopyFrom(stream, host));

    public void Download(AcceleratorStream stream, ArrayView<T> source) =>
        Copy(stream, source.Length, host => source.CopyTo(stream, host));

    public void Dispose() => array.Dispose();

    /// <summary>
    /// On OpenCL, ILGPU 1.5.3 copies the whole host buffer whatever the view's length, and its uploads from spans
    /// ignore their stream. So each copy is given a buffer of its exact length over the same memory.
    /// </summary>
    private void Copy(AcceleratorStream stream, long count, Action<ArrayView<T>> copy)
    {
        if (count > 0)
        {
            using var host = CPUMemoryBuffer.Create(
                accelerator, Marshal.UnsafeAddrOfPinnedArrayElement(array.GetArray(), 0), count, Interop.SizeOf<T>());
            copy(host.AsArrayView<T>(0, count));
            stream.Synchronize();
        }
    }
}
