using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace ParamSweep.Devices.Drivers;

/// <summary>
/// Loads the drivers' libraries. ILGPU asks for them by names without a version, which on Linux only development
/// packages supply, so it is given the ones that are found here.
/// </summary>
internal static class DriverLibrary
{
    static DriverLibrary() =>
        AssemblyLoadContext.GetLoadContext(typeof(DriverLibrary).Assembly)!.ResolvingUnmanagedDll += Resolve;

    /// <summary>NVIDIA's driver, or 0 if there is none.</summary>
    public static nint Cuda => LoadFirst("libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1", "libcuda.so", "nvcuda.dll");

    /// <summary>The OpenCL loader, or 0 if there is none.</summary>
    public static nint OpenCl => LoadFirst("libOpenCL.so.1", "libOpenCL.so", "OpenCL.dll");

    private static nint Resolve(Assembly importer, string name) => (importer.GetName().Name, name) switch
    {
        ("ILGPU", "cuda") => Cuda,
        ("ILGPU", "OpenCL") => OpenCl,
        _ => 0,
    };

    private static nint LoadFirst(params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library))
            {
                return library;
            }
        }

        return 0;
    }
}
