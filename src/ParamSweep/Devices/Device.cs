using ParamSweep.Compiler;
using ParamSweep.Sweeps.Designs;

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

    /// <summary>The memory that the batches of all of this device's workers may take together.</summary>
    public virtual long BatchBytes => Math.Max(8L, Environment.ProcessorCount) * (4 << 20);

    /// <summary>A GPU takes two, so that it computes for one while the other copies and analyses.</summary>
    public virtual int FewestWorkers => 1;

    /// <summary>Compiles a program. Each call of the result gives an integrator for one thread.</summary>
    public abstract Func<IIntegrator> Compile(KernelProgram program, Sampling sampling);

    public abstract void Dispose();
}

/// <summary>Runs batches of rows for one thread.</summary>
internal interface IIntegrator : IDisposable
{
    /// <summary>
    /// Runs rows, which ascend, to their end. There is a column for each of the program's inputs, then for each output.
    /// </summary>
    void Run(double[][] columns, ReadOnlySpan<long> rows, CancellationToken token);
}

/// <summary>
/// A program without steps that a device runs on each row once it has ended. Its inputs are all of that row's columns,
/// and its outputs follow them. It looks up no table.
/// </summary>
internal interface ISequel
{
    KernelProgram Program { get; }

    /// <summary>Whether, given the sequel's outputs, the host needs the first program's too.</summary>
    /// <param name="place">The row's place in the columns.</param>
    /// <param name="row">The row's index in the sweep.</param>
    bool NeedsHost(double[][] columns, int place, long row);
}

/// <summary>An integrator that can also show one row step by step.</summary>
internal interface IFollower : IIntegrator
{
    /// <param name="see">Reads the row's slots at its start and after each step, and says whether to go on.</param>
    void Follow(double[] inputs, Func<Func<Slot, double>, bool> see);
}
