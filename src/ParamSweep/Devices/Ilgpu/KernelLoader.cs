using System.Reflection;
using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>Has ILGPU compile a method, and hands the result to the device's driver.</summary>
internal static class KernelLoader
{
    /// <summary>
    /// Threads in a group. ILGPU would take the device's most on OpenCL, which a kernel with many registers overflows.
    /// </summary>
    private const int GroupSize = 64;

    public static TLaunch Load<TLaunch>(Accelerator accelerator, MethodInfo method)
        where TLaunch : Delegate
    {
        int groupSize = Math.Min(GroupSize, accelerator.MaxNumThreadsPerGroup);
        CompiledKernel kernel = accelerator.CompileKernel(
            EntryPointDescription.FromImplicitlyGroupedKernel(method), new KernelSpecialization(groupSize, null));
        if (kernel is PTXCompiledKernel ptx)
        {
            kernel = NewPtxKernel(ptx.Context, EntryPointOf(ptx), ptx.Info, PtxCorrections.Apply(ptx.PTXAssembly));
        }

        try
        {
            return accelerator.LoadImplicitlyGroupedKernel(kernel, groupSize).CreateLauncherDelegate<TLaunch>();
        }
        catch (AcceleratorException) when (DriverLog(accelerator, kernel) is [_, ..] log)
        {
            throw new InvalidOperationException($"Its driver rejected the kernel, saying: {log}");
        }
    }

    /// <summary>ILGPU keeps the driver's reasons to itself, so the driver is shown the kernel once more.</summary>
    private static string? DriverLog(Accelerator accelerator, CompiledKernel kernel)
    {
        string? log = null;
        if (kernel is PTXCompiledKernel ptx)
        {
            CudaAPI.CurrentAPI.LoadModule(out _, ptx.PTXAssembly, out log);
        }
        else if (kernel is CLCompiledKernel cl)
        {
            CLKernel.LoadKernel((CLAccelerator)accelerator, cl.Name, cl.Source, cl.CVersion, out _, out _, out log);
        }

        // The CUDA log is a whole buffer, whose text ends at the first zero.
        return log?.Split('\0')[0].Trim();
    }

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    private static extern PTXCompiledKernel NewPtxKernel(
        Context context, EntryPoint entryPoint, CompiledKernel.KernelInfo? info, string ptx);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_EntryPoint")]
    private static extern EntryPoint EntryPointOf(CompiledKernel kernel);
}
