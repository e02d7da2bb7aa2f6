using System.Diagnostics;
using System.Numerics;
using ILGPU;
using ILGPU.Runtime;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>
/// Runs batches on a stream of its own, so that one worker's copies and last few rows overlap another's launches.
/// Between launches the rows that still run are given to the first threads, so that warps stay full.
/// </summary>
internal sealed class ThreadIntegrator<T>(
    IlgpuDevice device, KernelProgram program, Launch<T> launch, GridKernel<T>? grid) : IIntegrator
    where T : unmanaged, INumberBase<T>
{
    private readonly AcceleratorStream stream = device.Accelerator.CreateStream();

    /// <summary>It has one number to spare, since no buffer may be empty.</summary>
    private readonly MemoryBuffer1D<T, Stride1D.Dense> table =
        device.Accelerator.Allocate1D([.. program.Table.Append(0).Select(T.CreateTruncating)]);

    private BatchMemory<T>? memory;

    /// <summary>Lowered whenever the device has too little room.</summary>
    private int mostRows = int.MaxValue;

    public void Dispose() => Disposal.Quietly(memory, table, stream);

    public void Run(double[][] columns, ReadOnlySpan<long> rows, CancellationToken token)
    {
        try
        {
            // The table was uploaded on the default stream.
            device.Accelerator.DefaultStream.Synchronize();
            int capacity = Reserve(rows.Length).Capacity;
            for (int first = 0; first < rows.Length; first += capacity)
            {
                ReadOnlySpan<long> part = rows.Slice(first, Math.Min(capacity, rows.Length - first));
                SendInputs(columns, first, part);
                Integrate(part.Length, token);
                FetchOutputs(columns, first, part.Length);
            }
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            throw device.Failure(fault);
        }
    }

    /// <summary>Makes room for the rows or, where the device has too little, for as many as it can.</summary>
    private BatchMemory<T> Reserve(int rows)
    {
        while (memory is null || memory.Capacity < Math.Min(rows, mostRows))
        {
            int wanted = Math.Min(rows, mostRows);
            memory?.Dispose();
            memory = null;
            try
            {
                memory = new BatchMemory<T>(device, stream, program, wanted);
            }
            catch (Exception fault) when (wanted > 1 && fault is AcceleratorException or OutOfMemoryException)
            {
                mostRows = wanted / 2;
            }
        }

        return memory;
    }

    private void SendInputs(double[][] columns, int first, ReadOnlySpan<long> rows)
    {
        MirroredBuffer<T> buffer = memory!.Columns;
        int count = rows.Length;
        int madeOnDevice = 0;
        bool areConsecutive = rows[^1] - rows[0] == count - 1;
        if (grid is not null && areConsecutive)
        {
            grid.Fill(stream, buffer.OnDevice, rows[0], count);
            madeOnDevice = grid.AxisCount;
        }

        for (int input = madeOnDevice; input < program.InputCount; input++)
        {
            Convert<double, T>(columns[input].AsSpan(first, count), buffer.OnHost[(input * count)..]);
        }

        buffer.Upload(madeOnDevice * count, (program.InputCount - madeOnDevice) * count);
    }

    private void FetchOutputs(double[][] columns, int first, int count)
    {
        MirroredBuffer<T> buffer = memory!.Columns;
        buffer.Download(program.InputCount * count, program.OutputCount * count);
        for (int column = program.InputCount; column < program.InputCount + program.OutputCount; column++)
        {
            Convert<T, double>(buffer.OnHost.Slice(column * count, count), columns[column].AsSpan(first));
        }
    }

    private static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> source, Span<TTo> target)
        where TFrom : INumberBase<TFrom>
        where TTo : INumberBase<TTo>
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = TTo.CreateTruncating(source[i]);
        }
    }

    private void Integrate(int count, CancellationToken token)
    {
        // A row must find nothing of the one that had its place before.
        ArrayView<T> slots = memory!.Slots.View.SubView(0, SlotPlacement.MemoryLength(program, count));
        slots.MemSetToZero(stream);
        MirroredBuffer<int> rows = memory.Rows;
        for (int row = 0; row < count; row++)
        {
            rows.OnHost[row] = row;
        }

        var length = new LaunchLength(device.LaunchSeconds, hasWarps: device.IsGpu);
        int running = count;
        for (int isFirst = 1; running > 0; isFirst = 0)
        {
            token.ThrowIfCancellationRequested();
            long began = Stopwatch.GetTimestamp();
            rows.Upload(0, running);

            // An OpenCL kernel holds its arguments until it is queued, and workers share the kernel.
            lock (launch)
            {
                launch(stream, running, slots, memory.Columns.OnDevice, rows.OnDevice, table.View, count, isFirst,
                    length.Steps);
            }

            rows.Download(0, running);
            running = DropEnded(rows.OnHost[..running]);
            length.Took(Stopwatch.GetElapsedTime(began));
        }
    }

    /// <summary>Moves the rows that still run to the front, in their order, and counts them.</summary>
    private static int DropEnded(Span<int> rows)
    {
        int kept = 0;
        foreach (int row in rows)
        {
            if (row != ThreadKernel.Ended)
            {
                rows[kept++] = row;
            }
        }

        return kept;
    }
}
