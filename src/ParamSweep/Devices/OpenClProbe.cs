using System.Runtime.InteropServices;

namespace ParamSweep.Devices;

/// <summary>Asks the OpenCL loader itself for a GPU, in a tenth of the time that ILGPU takes to list devices.</summary>
internal static unsafe class OpenClProbe
{
    private const ulong GpuType = 4;
    private const int MostPlatforms = 64;

    public static bool FindsGpu(nint library)
    {
        // On Linux a GPU is reached through one of these, and without any no driver need be loaded.
        if (OperatingSystem.IsLinux() && !Array.Exists(
            ["dri", "kfd", "nvidiactl", "dxg", "mali0", "kgsl-3d0", "galcore"], node => Path.Exists($"/dev/{node}")))
        {
            return false;
        }

        var platformsOf =
            (delegate* unmanaged<uint, nint*, uint*, int>)NativeLibrary.GetExport(library, "clGetPlatformIDs");
        var devicesOf = (delegate* unmanaged<nint, ulong, uint, nint*, uint*, int>)NativeLibrary.GetExport(
            library, "clGetDeviceIDs");
        nint* platforms = stackalloc nint[MostPlatforms];
        (uint count, uint gpus) = (0, 0);
        _ = platformsOf(MostPlatforms, platforms, &count);
        for (int i = 0; i < Math.Min(count, MostPlatforms); i++)
        {
            if (devicesOf(platforms[i], GpuType, 0, null, &gpus) == 0 && gpus > 0)
            {
                return true;
            }
        }

        return false;
    }
}
