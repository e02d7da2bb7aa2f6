using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>A CUDA or OpenCL device, or ILGPU's CPU accelerator, with one row in each thread.</summary>
internal class IlgpuDevice(string name, Context context, Accelerator accelerator) : Device
{
    public const string Fallback = "ilgpu-cpu";

    /// <summary>
    /// Threads in a group. ILGPU would take the device's most on OpenCL, which a kernel with many registers overflows.
    /// </summary>
    private const int GroupSize = 64;

    public override string Name => name;

    public override string Description => Describe(accelerator.Device);

    public override bool Lockstep => false;

    public override int SmallestBatch => Math.Max(16, accelerator.MaxNumThreads);

    /// <summary>A quarter of the device's memory, within what the host can spare for the same rows.</summary>
    public override long BatchBytes =>
        accelerator is CPUAccelerator ? base.BatchBytes : Math.Min(accelerator.MemorySize / 4, 1L << 30);

    public override int FewestWorkers => accelerator is CPUAccelerator ? 1 : 2;

    public Accelerator Accelerator => accelerator;

    /// <summary>A display driver kills launches that take seconds, so time is sliced into about this much.</summary>
    public double LaunchSeconds { get; init; } = 0.1;

    /// <summary>The devices of one family: cuda, opencl or ilgpu-cpu.</summary>
    public static IReadOnlyList<DeviceListing> List(string family)
    {
        using Context context = NewContext(family);

        // ILGPU puts its CPU accelerator in a context that has no other device.
        return [.. context.Devices.Where(device => device is CPUDevice == (family == Fallback))
            .Select((device, i) => new DeviceListing(
            family == Fallback ? family : $"{family}:{i}",
            Describe(device),
            device is not CLDevice { Capabilities.Float64: false },
            device is CudaDevice or CLDevice { DeviceType: CLDeviceType.CL_DEVICE_TYPE_GPU }))];
    }

    /// <summary>Below O2, ILGPU leaves buffers in the generic address space, which is slower or unsupported.</summary>
    public static Context.Builder ForGpu(Context.Builder builder) =>
        builder.EnableAlgorithms().Optimize(OptimizationLevel.O2);

    public static IlgpuDevice Open(string name, string family, int index)
    {
        Context context = NewContext(family);
        try
        {
            return new IlgpuDevice(name, context, context.Devices[index] is CPUDevice cpu
                ? cpu.CreateCPUAccelerator(context, CPUAcceleratorMode.Parallel)
                : context.Devices[index].CreateAccelerator(context));
        }
        catch
        {
            context.Dispose();
            throw;
        }
    }

    public override Func<IIntegrator> Compile(KernelProgram program, Sampling sampling) =>
        program.Precision == Precision.Single ? Compile<float>(program, sampling) : Compile<double>(program, sampling);

    public virtual MemoryBuffer1D<T, Stride1D.Dense> Allocate<T>(long length)
        where T : unmanaged => accelerator.Allocate1D<T>(length);

    public override void Dispose()
    {
        accelerator.Dispose();
        context.Dispose();
    }

    /// <summary>Gives whatever ILGPU or a driver throws a message that names the device.</summary>
    public TResult Attempt<TResult>(Func<TResult> work)
    {
        try
        {
            return work();
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            Exception cause = fault.GetBaseException();
            throw new DeviceException(
                $"Device {name} failed: {(cause is CLException cl ? $"{cl.Error}." : Faults.Reason(cause))} "
                    + "Try --device cpu.",
                fault);
        }
    }

    private static string Describe(ILGPU.Runtime.Device device) =>
        device is CPUDevice ? "ILGPU's CPU accelerator" : device.Name;

    private static Context NewContext(string family) => Context.Create(builder => _ = family switch
    {
        "cuda" => ForGpu(builder.Cuda()),
        "opencl" => ForGpu(builder.OpenCL()),

        // The CPU accelerator runs the IL itself, so optimising ILGPU's own form of it would only cost time.
        _ => builder.CPU(new CPUDevice(2, (Environment.ProcessorCount + 1) / 2, 1))
            .Optimize(OptimizationLevel.O0).Inlining(InliningMode.Disabled),
    });

    private Func<IIntegrator> Compile<T>(KernelProgram program, Sampling sampling)
        where T : unmanaged, System.Numerics.INumberBase<T>
    {
        if (program.Size > Limits.ThreadKernelOperations)
        {
            throw new InputException(
                $"This model's kernel has {program.Size:N0} operations, too many to compile for {name}: "
                    + $"the most is {Limits.ThreadKernelOperations:N0}.",
                "Use --device cpu.");
        }

        Launch<T> launch = Attempt(() => accelerator
            .LoadImplicitlyGroupedKernel(
                ScalarEmitter.Compile(program), Math.Min(GroupSize, accelerator.MaxNumThreadsPerGroup))
            .CreateLauncherDelegate<Launch<T>>());
        GridKernel<T>? grid = accelerator is not CPUAccelerator && sampling.Tabulated is [_, ..] axes
            ? Attempt(() => new GridKernel<T>(accelerator, axes))
            : null;
        return () => Attempt(() => new ThreadIntegrator<T>(this, program, launch, grid));
    }
}
