using System.Numerics;
using System.Reflection;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.OpenCL;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>A CUDA or OpenCL device, or ILGPU's CPU accelerator, with one row in each thread.</summary>
internal class IlgpuDevice : Device
{
    public const string CpuName = "ilgpu-cpu";
    public const string CpuDescription = "ILGPU's CPU accelerator";

    /// <summary>
    /// Half of the threads that a multiprocessor holds at 128 registers each, so that two workers fill a card.
    /// </summary>
    private const int ThreadsPerMultiprocessor = 256;

    /// <summary>The host holds the results of the same rows, and may have less memory than the card.</summary>
    private const long MostBatchBytes = 1L << 30;

    private readonly Context context;

    public IlgpuDevice(string name, ILGPU.Runtime.Device device)
    {
        Name = name;
        context = NewContext(isGpu: device is not CPUDevice);
        try
        {
            Accelerator = device is CPUDevice cpu
                ? cpu.CreateCPUAccelerator(context, CPUAcceleratorMode.Parallel)
                : device.CreateAccelerator(context);
        }
        catch
        {
            context.Dispose();
            throw;
        }
    }

    public override string Name { get; }

    public Accelerator Accelerator { get; }

    public override string Description => IsGpu ? Accelerator.Name : CpuDescription;

    public override bool Lockstep => false;

    public override int SmallestBatch =>
        IsGpu ? Accelerator.NumMultiprocessors * ThreadsPerMultiprocessor : Math.Max(16, Accelerator.MaxNumThreads);

    public override long BatchBytes => IsGpu ? Math.Min(Accelerator.MemorySize / 4, MostBatchBytes) : base.BatchBytes;

    public override int FewestWorkers => IsGpu ? 2 : 1;

    /// <summary>The longest that a launch aims to take, well under a display driver's watchdog.</summary>
    public double LaunchSeconds { get; init; } = 0.1;

    public bool IsGpu => Accelerator is not CPUAccelerator;

    public static Device OpenCpu() =>
        new IlgpuDevice(CpuName, new CPUDevice(2, (Environment.ProcessorCount + 1) / 2, 1));

    /// <summary>
    /// The context is told of no devices. Under WSL, ILGPU's own search for CUDA ones works only once in a process.
    /// </summary>
    public static Context NewContext(bool isGpu) => Context.Create(builder =>
    {
        Intrinsics.Register(builder);
        if (isGpu)
        {
            // Below O2, ILGPU leaves buffers in the generic address space, which is slower or unsupported.
            builder.Optimize(OptimizationLevel.O2);
        }
        else
        {
            // The CPU accelerator runs the IL itself, so optimising ILGPU's own form of it would only cost time.
            builder.Optimize(OptimizationLevel.O0).Inlining(InliningMode.Disabled);
        }
    });

    public override Func<IIntegrator> Compile(KernelProgram program, Sampling sampling) =>
        Compile(program, sampling, sequel: null);

    /// <param name="sequel">Its program must be in the same precision.</param>
    public Func<IIntegrator> Compile(KernelProgram program, Sampling sampling, ISequel? sequel)
    {
        if (program.Size > Limits.ThreadKernelOperations)
        {
            throw new InputException(
                $"This model's kernel has {program.Size:N0} operations, too many to compile for {Name}: "
                    + $"the most is {Limits.ThreadKernelOperations:N0}.",
                "Use --device cpu.");
        }

        return program.Precision == Precision.Single
            ? Attempt(() => Compile<float>(program, sampling, sequel))
            : Attempt(() => Compile<double>(program, sampling, sequel));
    }

    public virtual MemoryBuffer1D<T, Stride1D.Dense> Allocate<T>(long length)
        where T : unmanaged => Accelerator.Allocate1D<T>(length);

    public override void Dispose()
    {
        Disposal.Close(Accelerator);
        context.Dispose();
    }

    /// <summary>Gives whatever ILGPU or a driver has thrown a message that names the device.</summary>
    public DeviceException Failure(Exception fault)
    {
        string reason = fault.GetBaseException() is CLException cl ? cl.Error.ToString() : Faults.Reason(fault);
        return new DeviceException($"Device {Name} failed: {reason.TrimEnd('.')}. Try --device cpu.", fault);
    }

    private TResult Attempt<TResult>(Func<TResult> work)
    {
        try
        {
            return work();
        }
        catch (Exception fault)
        {
            throw Failure(fault);
        }
    }

    private Func<IIntegrator> Compile<T>(KernelProgram program, Sampling sampling, ISequel? sequel)
        where T : unmanaged, INumberBase<T>
    {
        LoadedProgram<T> steps = Load<T>(program);
        LoadedProgram<T>? after = sequel is null ? null : Load<T>(sequel.Program);
        GridKernel<T>? grid = IsGpu && sampling.Tabulated is [_, ..] axes ? new GridKernel<T>(Accelerator, axes) : null;
        return () => Attempt(NewIntegrator);

        IIntegrator NewIntegrator() => new ThreadIntegrator<T>(this, grid, steps, after, sequel);
    }

    private LoadedProgram<T> Load<T>(KernelProgram program)
        where T : unmanaged
    {
        MethodInfo kernel = ThreadKernel.Compile(program, Accelerator.AcceleratorType);
        return new LoadedProgram<T>(program, KernelLoader.Load<Launch<T>>(Accelerator, kernel));
    }
}
