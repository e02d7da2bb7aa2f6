using System.Diagnostics;
using System.Numerics;
using ILGPU;
using ILGPU.Runtime;
using ParamSweep.Kernels.Program;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>Runs batches on a stream of its own, so that one worker's copies overlap another's launches.</summary>
internal sealed class ThreadIntegrator<T>(
    IlgpuDevice device, Accelerator accelerator, KernelProgram program, Launch<T> launch)
    : IIntegrator
    where T : unmanaged, INumberBase<T>
{
    /// <summary>
    /// A display driver kills launches that take seconds, so time is sliced into launches of about this long.
    /// </summary>
    private const double LaunchSeconds = 0.1;

    private readonly AcceleratorStream stream = accelerator.CreateStream();
    private readonly MemoryBuffer1D<int, Stride1D.Dense> running = accelerator.Allocate1D<int>(1);
    private MemoryBuffer1D<T, Stride1D.Dense>? memory;
    private T[] staging = [];

    public void Dispose()
    {
        memory?.Dispose();
        running.Dispose();
        stream.Dispose();
    }

    public void Run(double[][] columns, int count, CancellationToken token) => device.Attempt(() =>
    {
        if (memory is null || staging.Length < columns.Length * count)
        {
            memory?.Dispose();
            memory = accelerator.Allocate1D<T>((long)program.Slots.Count * count);
            staging = new T[columns.Length * count];
        }

        ArrayView<T> view = memory.View;
        int inputs = program.InputCount * count;
        for (int i = 0; i < inputs; i++)
        {
            staging[i] = T.CreateTruncating(columns[i / count][i % count]);
        }

        if (inputs > 0)
        {
            view.SubView(0, inputs).CopyFromCPU(stream, (ReadOnlySpan<T>)staging.AsSpan(0, inputs));

            // ILGPU 1.5.3 may queue an upload on the default stream, whichever stream it is given.
            accelerator.DefaultStream.Synchronize();
        }

        Integrate(view, count, token);
        view.SubView(inputs, program.OutputCount * count)
            .CopyToCPU(stream, staging.AsSpan(inputs, program.OutputCount * count));
        for (int slot = program.InputCount; slot < columns.Length; slot++)
        {
            for (int row = 0; row < count; row++)
            {
                columns[slot][row] = double.CreateTruncating(staging[slot * count + row]);
            }
        }

        return count;
    });

    private void Integrate(ArrayView<T> view, int count, CancellationToken token)
    {
        int[] anyRunning = [1];
        for (int start = 1, steps = 64; anyRunning[0] != 0; start = 0)
        {
            token.ThrowIfCancellationRequested();
            long began = Stopwatch.GetTimestamp();
            running.MemSetToZero(stream);

            // An OpenCL kernel holds its arguments until it is queued, and workers share the kernel.
            lock (launch)
            {
                launch(stream, count, view, running.View, count, start, steps);
            }

            running.View.CopyToCPU(stream, anyRunning);
            double growth = Math.Min(4, LaunchSeconds / Stopwatch.GetElapsedTime(began).TotalSeconds);
            steps = (int)Math.Clamp(steps * growth, 16, 1 << 24);
        }
    }
}
