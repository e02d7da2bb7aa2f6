using ParamSweep.Kernels.Program;

namespace ParamSweep.Devices;

/// <summary>Somewhere that kernel programs run.</summary>
internal abstract class Device : IDisposable
{
    /// <summary>The name that <c>--device</c> takes.</summary>
    public abstract string Name { get; }

    public abstract string Description { get; }

    /// <summary>Whether rows run side by side in the lanes of a vector.</summary>
    public abstract bool Lockstep { get; }

    /// <summary>The fewest rows that keep one worker's share of the device busy.</summary>
    public abstract int SmallestBatch { get; }

    /// <summary>Compiles a program. Each call of the result gives an integrator for one thread.</summary>
    public abstract Func<IIntegrator> Compile(KernelProgram program);

    public abstract void Dispose();
}

/// <summary>Runs batches of rows for one thread.</summary>
internal interface IIntegrator : IDisposable
{
    /// <summary>
    /// Runs rows to their end. There is a column for each of the program's inputs, then for each output.
    /// </summary>
    void Run(double[][] columns, int count, CancellationToken token);
}

/// <summary>A device broke down while in use.</summary>
internal sealed class DeviceException(string message, Exception cause) : Exception(message, cause);
