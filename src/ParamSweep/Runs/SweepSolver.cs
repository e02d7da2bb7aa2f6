using ParamSweep.Compiler;
using ParamSweep.Devices;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>A sweep compiled for a device. Its batch solvers turn row numbers into result rows.</summary>
internal sealed class SweepSolver
{
    /// <summary>
    /// Rows whose outputs stay in a core's own cache from integration to analysis. It fills every lane.
    /// </summary>
    private const int CachedRows = 1536;

    /// <summary>A method after the first is compiled only if some row needs it.</summary>
    private readonly Lazy<CompiledMethod>[] methods;

    /// <inheritdoc cref="CompiledMethod(Sweep, Device, bool)"/>
    public SweepSolver(Sweep sweep, Device device, bool judgesOnHost = false)
    {
        Sweep = sweep;
        Plan = MethodPlan.For(sweep);
        methods = [.. Plan.Select(variant => new Lazy<CompiledMethod>(() => new(variant, device, judgesOnHost)))];
        CompiledMethod first = methods[0].Value;
        KernelProgram program = first.Kernel.Program;

        // Lanes hold only the rows that are running, while a thread's row has its slots for the whole batch.
        int slots = Math.Max(program.Slots.Count, first.Verdict?.Program.Slots.Count ?? 0);
        int numbers = Columns.Count + first.ColumnCount - program.InputCount + (device.Lockstep ? 0 : slots);
        if (sweep.Time.Until == Until.Settled)
        {
            // What a row carries is held both as outputs and as inputs, and the host keeps about as much again.
            numbers += 2 * program.InputCount;
        }

        LargestBatch = (int)Math.Max(64, device.BatchBytes / sizeof(double) / numbers);

        // Under error control one row may take far longer than the rest, and only more rows keep the lanes full.
        bool areRowsAlike = !Plan[0].Solver.IsControlled && sweep.Time.Until == Until.End;
        RowsAtOnce = device.Lockstep && areRowsAlike ? CachedRows : int.MaxValue;
        SmallestBatch = Math.Min(device.SmallestBatch, LargestBatch);
    }

    public Sweep Sweep { get; }

    /// <summary>The sweep as each of its methods is to run it.</summary>
    public IReadOnlyList<Sweep> Plan { get; }

    /// <summary>The most rows that are integrated before any is analysed.</summary>
    public int RowsAtOnce { get; }

    public IReadOnlyList<Column> Columns => methods[0].Value.Columns.Columns;

    public int SmallestBatch { get; }

    /// <summary>The rows that all workers on the device may hold together.</summary>
    public int LargestBatch { get; }

    public CompiledMethod Method(int position) => methods[position].Value;

    public BatchSolver NewBatchSolver() => new(this);
}
