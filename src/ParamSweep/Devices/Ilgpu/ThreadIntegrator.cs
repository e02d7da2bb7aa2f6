using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>A program, and its kernel on a device.</summary>
internal sealed record LoadedProgram<T>(KernelProgram Program, Launch<T> Launch)
    where T : unmanaged;

/// <summary>
/// Runs batches on a stream of its own, so that one worker's copies and last few rows overlap another's launches.
/// Between launches the rows that still run are given to the first threads, so that warps stay full.
/// </summary>
/// <param name="after">The program of the <paramref name="sequel"/>, if there is one.</param>
internal sealed class ThreadIntegrator<T>(
    IlgpuDevice device, GridKernel<T>? grid, LoadedProgram<T> steps, LoadedProgram<T>? after, ISequel? sequel)
    : IIntegrator
    where T : unmanaged, INumberBase<T>
{
    private readonly KernelProgram program = steps.Program;
    private readonly AcceleratorStream stream = device.Accelerator.CreateStream();

    /// <summary>It has one number to spare, since no buffer may be empty.</summary>
    private readonly MemoryBuffer1D<T, Stride1D.Dense> table =
        device.Accelerator.Allocate1D([.. steps.Program.Table.Append(0).Select(T.CreateTruncating)]);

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
                if (after is null)
                {
                    FetchOutputs(program, columns, first, part.Length);
                }
                else
                {
                    RunSequel(after, columns, first, part);
                }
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
                KernelProgram[] programs = after is null ? [program] : [program, after.Program];
                memory = new BatchMemory<T>(device, stream, programs, wanted);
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

    private void FetchOutputs(KernelProgram source, double[][] columns, int first, int count)
    {
        MirroredBuffer<T> buffer = memory!.Columns;
        buffer.Download(source.InputCount * count, source.OutputCount * count);
        for (int column = source.InputCount; column < source.InputCount + source.OutputCount; column++)
        {
            Convert<T, double>(buffer.OnHost.Slice(column * count, count), columns[column].AsSpan(first));
        }
    }

    /// <summary>The sequel reads its inputs where the rows left them, so most of those never reach the host.</summary>
    private void RunSequel(LoadedProgram<T> loaded, double[][] columns, int first, ReadOnlySpan<long> rows)
    {
        int count = rows.Length;
        ListAllRows(count);
        Launch(loaded, count, count, isFirst: 1, stepCount: 0);
        FetchOutputs(loaded.Program, columns, first, count);

        bool isDownloaded = false;
        for (int row = 0; row < count; row++)
        {
            if (!sequel!.NeedsHost(columns, first + row, rows[row]))
            {
                continue;
            }

            if (!isDownloaded)
            {
                memory!.Columns.Download(program.InputCount * count, program.OutputCount * count);
                isDownloaded = true;
            }

            Span<T> outputs = memory!.Columns.OnHost;
            for (int column = program.InputCount; column < program.InputCount + program.OutputCount; column++)
            {
                columns[column][first + row] = double.CreateTruncating(outputs[column * count + row]);
            }
        }
    }

    private static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> source, Span<TTo> target)
        where TFrom : unmanaged, INumberBase<TFrom>
        where TTo : unmanaged, INumberBase<TTo>
    {
        if (typeof(TFrom) == typeof(TTo))
        {
            MemoryMarshal.Cast<TFrom, TTo>(source).CopyTo(target);
            return;
        }

        for (int i = 0; i < source.Length; i++)
        {
            target[i] = TTo.CreateTruncating(source[i]);
        }
    }

    private void Integrate(int count, CancellationToken token)
    {
        // A row must find nothing of the one that had its place before.
        memory!.Slots.View.SubView(0, SlotPlacement.MemoryLength(program, count)).MemSetToZero(stream);
        ListAllRows(count);

        MirroredBuffer<int> rows = memory.Rows;
        var length = new LaunchLength(device.LaunchSeconds, hasWarps: device.IsGpu);
        int running = count;
        for (int isFirst = 1; running > 0; isFirst = 0)
        {
            token.ThrowIfCancellationRequested();
            long began = Stopwatch.GetTimestamp();
            Launch(steps, running, count, isFirst, length.Steps);
            rows.Download(0, running);
            running = DropEnded(rows.OnHost[..running]);
            length.Took(Stopwatch.GetElapsedTime(began));
        }
    }

    private void ListAllRows(int count)
    {
        Span<int> rows = memory!.Rows.OnHost;
        for (int row = 0; row < count; row++)
        {
            rows[row] = row;
        }
    }

    /// <summary>Gives a thread to each of the first rows in the host's list.</summary>
    private void Launch(LoadedProgram<T> loaded, int threads, int count, int isFirst, int stepCount)
    {
        memory!.Rows.Upload(0, threads);

        // An OpenCL kernel holds its arguments until it is queued, and workers share the kernel.
        lock (loaded.Launch)
        {
            loaded.Launch(stream, threads, memory.Slots.View, memory.Columns.OnDevice, memory.Rows.OnDevice, table.View,
                count, isFirst, stepCount);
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
