using System.Diagnostics;
using System.Numerics;
using ILGPU;
using ILGPU.Runtime;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>Runs batches on a stream of its own, so that one worker's copies overlap another's launches.</summary>
internal sealed class ThreadIntegrator<T>(
    IlgpuDevice device, KernelProgram program, Launch<T> launch, GridKernel<T>? grid) : IIntegrator
    where T : unmanaged, INumberBase<T>
{
    private const int FewestSteps = 16;

    private readonly AcceleratorStream stream = device.Accelerator.CreateStream();
    private readonly MemoryBuffer1D<int, Stride1D.Dense> running = device.Accelerator.Allocate1D<int>(1);
    private readonly MemoryBuffer1D<T, Stride1D.Dense> table =
        device.Accelerator.Allocate1D([.. program.Table.Append(0).Select(T.CreateTruncating)]);

    private MemoryBuffer1D<T, Stride1D.Dense>? memory;
    private Staging<T>? staging;
    private int capacity;
    private int mostRows = int.MaxValue;

    public void Dispose()
    {
        Release();
        running.Dispose();
        table.Dispose();
        stream.Dispose();
    }

    public void Run(double[][] columns, ReadOnlySpan<long> rows, CancellationToken token)
    {
        (int total, long? firstRow) = (rows.Length, rows[^1] - rows[0] == rows.Length - 1 ? rows[0] : null);
        device.Attempt(() =>
        {
            device.Accelerator.DefaultStream.Synchronize();
            Reserve(total);
            for (int done = 0; done < total; done += capacity)
            {
                RunPart(columns, done, Math.Min(capacity, total - done), firstRow + done, token);
            }

            return total;
        });
    }

    /// <summary>Makes room for the rows or, where the device has too little, for as many as it can.</summary>
    private void Reserve(int rows)
    {
        while (capacity < Math.Min(rows, mostRows))
        {
            int wanted = Math.Min(rows, mostRows);
            try
            {
                Release();
                memory = device.Allocate<T>((long)program.Slots.Count * wanted);

                // OpenCL finds that it has no room only when a buffer is first used.
                memory.MemSetToZero(stream);
                stream.Synchronize();
                staging = new Staging<T>(
                    device.Accelerator, wanted * Math.Max(program.InputCount, program.OutputCount));
                capacity = wanted;
            }
            catch (Exception fault) when (wanted > 1 && fault is AcceleratorException or OutOfMemoryException)
            {
                mostRows = wanted / 2;
            }
        }
    }

    private void Release()
    {
        memory?.Dispose();
        staging?.Dispose();
        (memory, staging, capacity) = (null, null, 0);
    }

    private void RunPart(double[][] columns, int offset, int count, long? firstRow, CancellationToken token)
    {
        ArrayView<T> view = memory!.View;
        Span<T> host = staging!.Span;
        int inputs = program.InputCount * count;
        if (grid is not null && firstRow is { } first)
        {
            grid.Fill(stream, view, first, count);
        }
        else if (inputs > 0)
        {
            for (int i = 0; i < inputs; i++)
            {
                host[i] = T.CreateTruncating(columns[i / count][offset + i % count]);
            }

            staging.Upload(stream, view.SubView(0, inputs));
        }

        Integrate(view, count, token);
        staging.Download(stream, view.SubView(inputs, program.OutputCount * count));
        for (int output = 0; output < program.OutputCount; output++)
        {
            Span<double> column = columns[program.InputCount + output].AsSpan(offset, count);
            for (int row = 0; row < count; row++)
            {
                column[row] = double.CreateTruncating(host[output * count + row]);
            }
        }
    }

    private void Integrate(ArrayView<T> view, int count, CancellationToken token)
    {
        int[] anyRunning = [1];
        for (int start = 1, steps = FewestSteps; anyRunning[0] != 0; start = 0)
        {
            token.ThrowIfCancellationRequested();
            long began = Stopwatch.GetTimestamp();
            running.MemSetToZero(stream);

            // An OpenCL kernel holds its arguments until it is queued, and workers share the kernel.
            lock (launch)
            {
                launch(stream, count, view, running.View, count, start, steps, table.View);
            }

            running.View.CopyToCPU(stream, anyRunning);
            double growth = Math.Min(4, device.LaunchSeconds / Stopwatch.GetElapsedTime(began).TotalSeconds);
            steps = (int)Math.Clamp(steps * growth, FewestSteps, 1 << 24);
        }
    }
}
