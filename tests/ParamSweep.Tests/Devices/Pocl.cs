using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using ParamSweep.Devices.Drivers;
using ParamSweep.Devices.Ilgpu;

namespace ParamSweep.Tests.Devices;

/// <summary>ILGPU's real OpenCL runtime, on the processor by way of PoCL.</summary>
internal sealed class Pocl(CLDevice device) : IlgpuDevice("pocl", device)
{
    private static readonly Lazy<bool> Present = new(() => Find() is not null);

    /// <summary>Larger buffers are refused, as by a device that is short of memory.</summary>
    public long LongestBuffer { get; init; } = long.MaxValue;

    public int Refusals { get; private set; }

    public static void SkipIfWantedAndAbsent(string device) =>
        Skip.If(device == "pocl" && !Present.Value, "PoCL is not installed (Debian: pocl-opencl-icd).");

    public static Pocl Open(double launchSeconds = 0.1, long longestBuffer = long.MaxValue)
    {
        SkipIfWantedAndAbsent("pocl");
        CLDevice device = Find()!;

        // PoCL compiles the generic address space, but does not report it, and ILGPU would refuse the device.
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!
            .SetValue(device.Capabilities, true);
        return new Pocl(device)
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

    private static CLDevice? Find() =>
        OpenClDriver.Devices().Find(device => device.PlatformName.Contains("Portable", StringComparison.Ordinal));
}
