using ParamSweep.Devices;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>A sweep compiled for one or more devices, and the workers that feed them.</summary>
internal sealed class WorkerPool : IDisposable
{
    private readonly List<Device> devices = [];
    private readonly List<Worker> workers = [];
    private readonly HashSet<Device> broken = [];
    private readonly Action<string> note;

    /// <param name="opened">The devices, which the pool disposes of.</param>
    public WorkerPool(Sweep sweep, IEnumerable<Device> opened, int threads, Action<string> note)
    {
        this.note = note;
        try
        {
            foreach (Device device in opened)
            {
                devices.Add(device);
            }

            foreach (Device device in devices)
            {
                var solver = new SweepSolver(sweep, device);
                int count = WorkerCount(device, solver, threads / devices.Count);
                int capacity = (int)Math.Clamp(solver.LargestBatch / count, 1, sweep.Sampling.RowCount);
                workers.AddRange(Enumerable.Range(0, count).Select(_ => new Worker(device, solver, capacity)));
                Columns = solver.Columns;
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public IReadOnlyList<Column> Columns { get; } = [];

    /// <summary>The devices, as results name them.</summary>
    public string Description => string.Join("; ", devices.Select(device => $"{device.Name} ({device.Description})"));

    /// <summary>The workers whose devices still work.</summary>
    public IReadOnlyList<Worker> Workers => [.. workers.Where(Works)];

    /// <param name="names">A device, or several with commas between.</param>
    /// <param name="token">Stops the trials by which <c>auto</c> chooses.</param>
    public static WorkerPool Open(
        Sweep sweep, string names, int threads, Action<string> note, CancellationToken token = default)
    {
        DeviceChoice.CheckNames(names);
        string[] each = names.Split(',', StringSplitOptions.TrimEntries);
        if (each is [DeviceChoice.Auto])
        {
            return new AutoChoice(sweep, threads, note, token).Open();
        }

        IEnumerable<Device> opened = each.Select(name => DeviceChoice.Open(name, sweep.Solver.Precision));
        return new WorkerPool(sweep, opened, threads, note);
    }

    public bool Works(Worker worker) => !broken.Contains(worker.Device);

    /// <summary>Gives up a worker's device. False if it was the last. Calls must not overlap.</summary>
    public bool Lose(Worker worker, DeviceException fault)
    {
        if (broken.Add(worker.Device) && broken.Count < devices.Count)
        {
            note($"{fault.Message} The other devices take over its rows.");
        }

        return broken.Count < devices.Count;
    }

    public void Dispose()
    {
        workers.ForEach(worker => worker.Dispose());
        devices.ForEach(device => device.Dispose());
        workers.Clear();
        devices.Clear();
    }

    /// <summary>One for each thread, unless the rows or the memory would leave some with too small a batch.</summary>
    private static int WorkerCount(Device device, SweepSolver solver, int threads)
    {
        int byMemory = solver.LargestBatch / solver.SmallestBatch;
        long byRows = 1 + (solver.Sweep.Sampling.RowCount - 1) / solver.SmallestBatch;

        // Cores work side by side, so each is worth having even with a small batch. A card's workers share the card.
        int wanted = device.Lockstep ? threads : Math.Min(threads, byMemory);
        return (int)Math.Min(Math.Max(wanted, device.FewestWorkers), byRows);
    }

    /// <summary>
    /// One thread's place at a device. Its buffers are made by that thread, and grow with its batches.
    /// </summary>
    internal sealed class Worker(Device device, SweepSolver solver, int capacity) : IDisposable
    {
        private BatchSolver? batchSolver;
        private ResultBatch? batch;

        public Device Device => device;

        public int SmallestBatch => solver.SmallestBatch;

        public int Capacity => capacity;

        public BatchSizes Sizes { get; } = new(solver.SmallestBatch, capacity);

        public ResultBatch Solve(RowRange positions, Func<long, long> rowAt, CancellationToken token)
        {
            int count = (int)positions.Count;
            batch = batch?.Rows.Length >= count
                ? batch
                : new ResultBatch(solver.Columns, count > capacity / 16 ? capacity : 2 * count);
            batch.Count = count;
            for (int i = 0; i < count; i++)
            {
                batch.Rows[i] = rowAt(positions.First + i);
            }

            (batchSolver ??= solver.NewBatchSolver()).Solve(batch, token);
            return batch;
        }

        public void Dispose() => batchSolver?.Dispose();
    }
}
