using ParamSweep.Devices;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>A sweep compiled for one or more devices, and the workers that feed them.</summary>
internal sealed class Crew : IDisposable
{
    private readonly List<Device> devices = [];
    private readonly List<Seat> seats = [];
    private readonly HashSet<Device> broken = [];
    private readonly Action<string> note;

    /// <param name="opened">The devices, which the crew disposes of.</param>
    public Crew(Sweep sweep, IEnumerable<Device> opened, int threads, Action<string> note)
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
                int share = Math.Max(threads / devices.Count, device.FewestWorkers);
                int workers = (int)Math.Min(share, 1 + (sweep.Sampling.RowCount - 1) / solver.SmallestBatch);
                int capacity = (int)Math.Clamp(solver.LargestBatch / share, 1, sweep.Sampling.RowCount);
                seats.AddRange(Enumerable.Range(0, workers).Select(_ => new Seat(device, solver, capacity)));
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

    /// <summary>The seats whose devices still work.</summary>
    public IReadOnlyList<Seat> Seats => [.. seats.Where(Works)];

    /// <param name="names">A device, or several with commas between.</param>
    public static Crew Open(Sweep sweep, string names, int threads, Action<string> note)
    {
        string[] each = names.Split(',', StringSplitOptions.TrimEntries);
        return each.Length > 1 && (each.Contains("auto") || each.Distinct().Count() < each.Length)
            ? throw new InputException($"'{names}' is not a list of devices.", "Name each device once, without auto.")
            : new Crew(sweep, each.Select(name => DeviceChoice.Open(name, sweep.Solver.Precision, note)), threads,
                note);
    }

    public bool Works(Seat seat) => !broken.Contains(seat.Device);

    /// <summary>Gives up a seat's device. False if it was the last. Calls must not overlap.</summary>
    public bool Lose(Seat seat, DeviceException fault)
    {
        if (broken.Add(seat.Device) && broken.Count < devices.Count)
        {
            note($"{fault.Message} The other devices take over its rows.");
        }

        return broken.Count < devices.Count;
    }

    public void Dispose()
    {
        seats.ForEach(seat => seat.Dispose());
        devices.ForEach(device => device.Dispose());
    }

    /// <summary>
    /// One thread's place at a device. Its buffers are made by that thread, and grow with its batches.
    /// </summary>
    internal sealed class Seat(Device device, SweepSolver solver, int capacity) : IDisposable
    {
        private SweepSolver.Worker? worker;
        private ResultBatch? batch;

        public Device Device => device;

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

            (worker ??= solver.NewWorker()).Solve(batch, token);
            return batch;
        }

        public void Dispose() => worker?.Dispose();
    }
}
