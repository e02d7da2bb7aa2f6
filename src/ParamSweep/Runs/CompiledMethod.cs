using ParamSweep.Analysis.Traced;
using ParamSweep.Devices;
using ParamSweep.Devices.Ilgpu;
using ParamSweep.Devices.Simd;
using ParamSweep.Kernels;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>A sweep's kernel for one method, and its verdict program, compiled for a device.</summary>
internal sealed class CompiledMethod
{
    private readonly Func<IIntegrator> newIntegrator;
    private readonly Func<IIntegrator>? newJudge;

    /// <param name="judgesOnHost">Leaves every row to the host's own analysis, whatever the model.</param>
    public CompiledMethod(Sweep sweep, Device device, bool judgesOnHost)
    {
        Sweep = sweep;
        Kernel = Kernel.Trace(sweep, device.Lockstep);
        Columns = new ResultColumns(sweep, Kernel.Trajectory.Measurements);
        if (judgesOnHost || !TracedClassifier.Covers(sweep, Kernel.Trajectory))
        {
            newIntegrator = device.Compile(Kernel.Program, sweep.Sampling);
        }
        else if (device is IlgpuDevice threads && sweep.Solver.Precision == Precision.Double)
        {
            Verdict = new VerdictProgram(sweep, Kernel, Columns, lockstep: false);
            newIntegrator = threads.Compile(Kernel.Program, sweep.Sampling, Verdict);
        }
        else
        {
            // A card that is run in single precision may have no double, so the host's lanes judge its rows too.
            SimdDevice lanes = device as SimdDevice ?? SimdDevice.OfHost();
            Task<(VerdictProgram, Func<IIntegrator>)> alongside = Task.Run(() => CompileVerdict(lanes));
            newIntegrator = device.Compile(Kernel.Program, sweep.Sampling);
            (Verdict, newJudge) = alongside.GetAwaiter().GetResult();
        }
    }

    public Sweep Sweep { get; }

    public Kernel Kernel { get; }

    public ResultColumns Columns { get; }

    /// <summary>Null if the host judges every row.</summary>
    public VerdictProgram? Verdict { get; }

    /// <summary>The kernel's inputs and outputs, and then those of the verdict program.</summary>
    public int ColumnCount =>
        Kernel.Program.InputCount + Kernel.Program.OutputCount + (Verdict?.Program.OutputCount ?? 0);

    public IIntegrator NewIntegrator() => newIntegrator();

    /// <summary>Runs the verdict program; null if there is none, or if the integrator runs it too.</summary>
    public IIntegrator? NewJudge() => newJudge?.Invoke();

    private (VerdictProgram, Func<IIntegrator>) CompileVerdict(SimdDevice lanes)
    {
        var verdict = new VerdictProgram(Sweep, Kernel, Columns, lockstep: true);
        return (verdict, lanes.Compile(verdict.Program));
    }
}
