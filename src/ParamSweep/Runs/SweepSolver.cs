using System.Runtime.InteropServices;
using ParamSweep.Compiler;
using ParamSweep.Devices;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>A sweep compiled for a device. Its workers turn row numbers into result rows.</summary>
internal sealed class SweepSolver
{
    /// <summary>Rows whose outputs stay in a core's own cache from integration to analysis. It fills every lane.</summary>
    private const int CachedRows = 1536;

    private readonly Sweep sweep;
    private readonly IReadOnlyList<Sweep> plan;

    /// <summary>A method after the first is compiled only if some row needs it.</summary>
    private readonly Lazy<CompiledMethod>[] methods;

    private readonly int rowsAtOnce;

    public SweepSolver(Sweep sweep, Device device)
    {
        this.sweep = sweep;
        plan = MethodPlan.For(sweep);
        methods = [.. plan.Select(variant => new Lazy<CompiledMethod>(() => new CompiledMethod(variant, device)))];
        KernelProgram program = methods[0].Value.Kernel.Program;
        int numbers = Columns.Count + (device.Lockstep ? program.OutputCount : program.Slots.Count);
        LargestBatch = (int)Math.Max(64, device.BatchBytes / sizeof(double) / numbers);

        // Under error control one row may take far longer than the rest, and only more rows keep the lanes full.
        rowsAtOnce = device.Lockstep && !plan[0].Solver.IsControlled ? CachedRows : int.MaxValue;
        SmallestBatch = Math.Min(device.SmallestBatch, LargestBatch);
    }

    public IReadOnlyList<Column> Columns => methods[0].Value.Columns.Columns;

    public int SmallestBatch { get; }

    /// <summary>The rows that all workers on the device may hold together.</summary>
    public int LargestBatch { get; }

    public Worker NewWorker() => new(this);

    /// <summary>The buffers of one thread.</summary>
    internal sealed class Worker : IDisposable
    {
        private readonly SweepSolver solver;
        private readonly InputColumns inputs;
        private readonly MethodWorker?[] workers;
        private readonly List<int> positions = [];

        public Worker(SweepSolver solver)
        {
            this.solver = solver;
            inputs = new InputColumns(solver.sweep);
            workers = new MethodWorker?[solver.methods.Length];
            workers[0] = new MethodWorker(solver.methods[0].Value);
        }

        /// <summary>The worker of the method that every row starts with.</summary>
        public MethodWorker First => workers[0]!;

        public void Dispose()
        {
            foreach (MethodWorker? worker in workers)
            {
                worker?.Dispose();
            }
        }

        /// <summary>Integrates and analyses the rows that the batch names, and fills in their columns.</summary>
        public void Solve(ResultBatch batch, CancellationToken token)
        {
            inputs.Fill(batch);
            for (int method = 0; method < workers.Length; method++)
            {
                ChooseRows(batch, method);
                if (positions.Count > 0)
                {
                    MethodWorker worker = workers[method] ??= new MethodWorker(solver.methods[method].Value);
                    SolveChosen(worker, batch, token);
                }
            }
        }

        private void ChooseRows(ResultBatch batch, int method)
        {
            positions.Clear();
            for (int row = 0; row < batch.Count; row++)
            {
                if (method == 0 || MethodPlan.TakesOver(solver.plan[method].Solver.Method, batch.Failures[row]))
                {
                    positions.Add(row);
                }
            }
        }

        private void SolveChosen(MethodWorker worker, ResultBatch batch, CancellationToken token)
        {
            ReadOnlySpan<int> left = CollectionsMarshal.AsSpan(positions);
            while (left.Length > 0)
            {
                ReadOnlySpan<int> some = left[..Math.Min(solver.rowsAtOnce, left.Length)];
                worker.Integrate(batch, some, token);
                worker.Analyse(batch, some);
                left = left[some.Length..];
            }
        }
    }
}
