using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using ParamSweep.Devices.Ilgpu;

namespace ParamSweep.Tests.Devices;

/// <summary>ILGPU's real OpenCL runtime, on the processor by way of PoCL.</summary>
internal sealed class Pocl(Context context, Accelerator accelerator) : IlgpuDevice("pocl", context, accelerator)
{
    private static readonly Lazy<bool> Present = new(() =>
    {
        using Context context = NewContext();
        return Find(context) is not null;
    });

    /// <summary>Larger buffers are refused, as by a device that is short of memory.</summary>
    public long LongestBuffer { get; init; } = long.MaxValue;

    public int Refusals { get; private set; }

    public static void SkipIfWantedAndAbsent(string device) =>
        Skip.If(device == "pocl" && !Present.Value, "PoCL is not installed (Debian: pocl-opencl-icd).");

    public static Pocl Open(double launchSeconds = 0.1, long longestBuffer = long.MaxValue)
    {
        SkipIfWantedAndAbsent("pocl");
        Context context = NewContext();
        CLDevice device = Find(context)!;

        // PoCL compiles the generic address space, but does not report it, and ILGPU would refuse the device.
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!
            .SetValue(device.Capabilities, true);
        return new Pocl(context, device.CreateAccelerator(context))
        {
            LaunchSeconds = launchSeconds,
            LongestBuffer = longestBuffer,
        };
    }

    public override MemoryBuffer1D<T, Stride1D.Dense> Allocate<T>(long length)
    {
        Refusals += length > LongestBuffer ? 1 : 0;
        return length > LongestBuffer
            ? throw new CLException(CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE)
            : base.Allocate<T>(length);
    }

    private static Context NewContext() => Context.Create(builder => ForGpu(builder.OpenCL(_ => true)));

    private static CLDevice? Find(Context context) => context.Devices.OfType<CLDevice>()
        .FirstOrDefault(device => device.PlatformName.Contains("Portable", StringComparison.Ordinal));
}
