using System.Runtime.InteropServices;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime.OpenCL;
using ParamSweep.Devices.Ilgpu;

namespace ParamSweep.Devices.Drivers;

/// <summary>Finds OpenCL devices.</summary>
internal static unsafe class OpenClDriver
{
    private const ulong GpuType = 4;
    private const int MostPlatforms = 64;

    /// <summary>On Linux a GPU is reached through one of these, and without any no driver need be loaded.</summary>
    private static readonly string[] GpuNodes =
        ["/dev/dri", "/dev/kfd", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0", "/dev/kgsl-3d0", "/dev/galcore"];

    /// <summary>Asks the loader itself, in a tenth of the time that ILGPU takes to list devices.</summary>
    public static bool HasGpu()
    {
        if ((OperatingSystem.IsLinux() && !GpuNodes.Any(Path.Exists)) || DriverLibrary.OpenCl == 0)
        {
            return false;
        }

        var getPlatforms = (delegate* unmanaged<uint, nint*, uint*, int>)Export("clGetPlatformIDs");
        var getDevices = (delegate* unmanaged<nint, ulong, uint, nint*, uint*, int>)Export("clGetDeviceIDs");
        nint* platforms = stackalloc nint[MostPlatforms];
        uint platformCount = 0;
        _ = getPlatforms(MostPlatforms, platforms, &platformCount);
        for (int i = 0; i < Math.Min(platformCount, MostPlatforms); i++)
        {
            uint gpuCount = 0;
            if (getDevices(platforms[i], GpuType, 0, null, &gpuCount) == 0 && gpuCount > 0)
            {
                return true;
            }
        }

        return false;
    }

    public static DeviceSurvey Survey() => DriverLibrary.OpenCl == 0 ? DeviceSurvey.Empty : SurveyDevices();

    public static Device Open(string name, int index) =>
        new IlgpuDevice(name, Devices().Where(IsUsable).ElementAt(index));

    /// <summary>Every device, usable or not.</summary>
    public static List<CLDevice> Devices() =>
        DriverLibrary.OpenCl == 0 ? [] : [.. CLDevice.GetDevices(_ => true).Cast<CLDevice>()];

    private static bool IsUsable(CLDevice device) =>
        device.CLStdVersion >= CLBackend.MinimumVersion && device.Capabilities.GenericAddressSpace;

    private static DeviceSurvey SurveyDevices()
    {
        List<CLDevice> devices = Devices();
        if (devices.Count == 0)
        {
            return DeviceSurvey.OfProblem("The OpenCL loader is installed, but no driver gives it a device.");
        }

        IEnumerable<string> problems = devices.Where(device => !IsUsable(device)).Select(device =>
            $"The OpenCL driver of {device.Name} has neither OpenCL 2.0, nor 3.0 with the generic address space.");
        return new DeviceSurvey([.. devices.Where(IsUsable).Select(ListingOf)], [.. problems]);
    }

    private static DeviceListing ListingOf(CLDevice device, int index)
    {
        bool isGpu = device.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU);
        return new DeviceListing($"opencl:{index}", device.Name, device.Capabilities.Float64, isGpu)
        {
            Details = $"{device.PlatformName}, {device.NumMultiprocessors} compute units, "
                + $"{device.MemorySize >> 20:N0} MiB, OpenCL {device.DeviceVersion}",
        };
    }

    private static nint Export(string function) => NativeLibrary.GetExport(DriverLibrary.OpenCl, function);
}
