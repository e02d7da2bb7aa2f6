using ParamSweep.Devices;
using ParamSweep.Kernels;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>A sweep's kernel for one method, compiled for a device.</summary>
internal sealed class CompiledMethod
{
    private readonly Func<IIntegrator> newIntegrator;

    public CompiledMethod(Sweep sweep, Device device)
    {
        Sweep = sweep;
        Kernel = Kernel.Trace(sweep, device.Lockstep);
        Columns = new ResultColumns(sweep, Kernel.Trajectory.Measurements);
        newIntegrator = device.Compile(Kernel.Program, sweep.Sampling);
    }

    public Sweep Sweep { get; }

    public Kernel Kernel { get; }

    public ResultColumns Columns { get; }

    public IIntegrator NewIntegrator() => newIntegrator();
}
