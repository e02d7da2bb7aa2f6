using ParamSweep.Compiler;
using ParamSweep.Sweeps;

namespace ParamSweep.Kernels;

/// <summary>A sweep's program, and the trajectory whose variables name the program's outputs.</summary>
internal sealed record Kernel(KernelProgram Program, Trajectory Trajectory)
{
    /// <inheritdoc cref="Resumption.Columns"/>
    public IReadOnlyList<(int Output, int Input)> Carried { get; private init; } = [];

    /// <param name="sweep">What to integrate and observe.</param>
    /// <param name="lockstep">Whether the device runs rows side by side in lanes.</param>
    public static Kernel Trace(Sweep sweep, bool lockstep)
    {
        using var tracer = new Tracer(sweep.Solver.Precision, lockstep, sweep.System.InputCount);
        Resumption? resumption = sweep.Time.Until == Until.Settled ? new Resumption(tracer, Leg.Size) : null;
        tracer.Resumption = resumption;
        Trajectory trajectory = null!;
        KernelProgram program = tracer.Trace(
            () => (trajectory = new Trajectory(sweep)).Ended,
            () => Resumption.Scratch(trajectory.Attempt),
            () => trajectory.Review(),
            () => trajectory.Locate(),
            () => trajectory.Finish());
        program = program with { PrefersRowsInStep = trajectory.Polynomial is not null };
        program = resumption?.Expose(program) ?? program;
        return new Kernel(program, trajectory) { Carried = resumption?.Columns ?? [] };
    }
}
