using ParamSweep.Analysis;
using ParamSweep.Devices;
using ParamSweep.Expressions;
using ParamSweep.Kernels;
using ParamSweep.Results;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Files;

namespace ParamSweep.Runs;

/// <summary>A sweep compiled for a device. Its workers turn row numbers into result rows.</summary>
internal sealed class SweepSolver
{
    /// <summary>
    /// Rows whose readings stay in a core's own cache from integration to analysis. It fills every lane.
    /// </summary>
    private const int CachedRows = 1536;

    private readonly Sweep sweep;
    private readonly Kernel kernel;
    private readonly ResultColumns columns;
    private readonly Func<IIntegrator> newIntegrator;

    /// <summary>Which of the varying values are worked out from the inputs, and are not simply one of them.</summary>
    private readonly int[] derived;

    private readonly int rowsAtOnce;

    public SweepSolver(Sweep sweep, Device device)
    {
        this.sweep = sweep;
        derived = [.. Enumerable.Range(0, sweep.Varying.Count)
            .Where(i => sweep.Varying[i].Value.Operation != Operation.Input)];
        kernel = Kernel.Trace(sweep, device.Lockstep);
        columns = new ResultColumns(sweep, kernel.Trajectory.Measurements);
        newIntegrator = device.Compile(kernel.Program, sweep.Sampling);
        int numbers = Columns.Count + (device.Lockstep ? kernel.Program.OutputCount : kernel.Program.Slots.Count);
        LargestBatch = (int)Math.Max(64, device.BatchBytes / sizeof(double) / numbers);

        // Under error control one row may take far longer than the rest, and only more rows keep the lanes full.
        rowsAtOnce = device.Lockstep && !sweep.Solver.IsControlled ? CachedRows : int.MaxValue;
        SmallestBatch = Math.Min(device.SmallestBatch, LargestBatch);
    }

    public IReadOnlyList<Column> Columns => columns.Columns;

    public int SmallestBatch { get; }

    /// <summary>The rows that all workers on the device may hold together.</summary>
    public int LargestBatch { get; }

    public Worker NewWorker() => new(this);

    /// <summary>The buffers of one thread.</summary>
    internal sealed class Worker(SweepSolver solver) : IDisposable
    {
        private readonly IIntegrator integrator = solver.newIntegrator();
        private readonly Analyst analyst = new(solver.sweep, solver.kernel.Trajectory);
        private readonly Evaluator derived = new([.. solver.derived.Select(i => solver.sweep.Varying[i].Value)]);
        private readonly double[] values = new double[solver.derived.Length];
        private readonly double[][] slots =
            new double[solver.kernel.Program.InputCount + solver.kernel.Program.OutputCount][];

        public void Dispose() => integrator.Dispose();

        /// <summary>Integrates and analyses the rows that the batch names, and fills in their columns.</summary>
        public void Solve(ResultBatch batch, CancellationToken token)
        {
            Carry(batch);
            for (int first = 0, count; first < batch.Count; first += count)
            {
                count = Math.Min(solver.rowsAtOnce, batch.Count - first);
                Integrate(batch, first, count, token);
                Analyse(batch, first, count);
            }
        }

        public void Integrate(ResultBatch batch, int first, int count, CancellationToken token)
        {
            Span<long> rows = batch.Rows.AsSpan(first, count);
            for (int i = 0; i < slots.Length; i++)
            {
                slots[i] = slots[i]?.Length >= count
                    ? slots[i]
                    : new double[Math.Clamp(solver.rowsAtOnce, count, batch.Rows.Length)];
                if (i < solver.kernel.Program.InputCount)
                {
                    solver.sweep.Sampling.Fill(i, rows, slots[i].AsSpan(0, count));
                }
            }

            integrator.Run(slots, rows, token);
        }

        /// <summary>Fills in the columns of the rows that were last integrated.</summary>
        public void Analyse(ResultBatch batch, int first, int count)
        {
            for (int row = first; row < first + count; row++)
            {
                analyst.Row.MoveTo(slots, row - first, batch.Rows[row]);
                analyst.Analyse();
                solver.columns.Fill(analyst, batch, row);
                if (values.Length > 0)
                {
                    Derive(batch, row);
                }
            }

            foreach ((int i, var varying) in solver.sweep.Varying.Index())
            {
                if (varying.Value.Operation == Operation.Input)
                {
                    Array.Copy(slots[varying.Value.Index], 0, batch.Values[i], first, count);
                }
            }
        }

        private void Derive(ResultBatch batch, int row)
        {
            derived.Evaluate(0, [], analyst.Row.Inputs, values);
            for (int i = 0; i < values.Length; i++)
            {
                batch.Values[solver.derived[i]][row] = double.IsFinite(values[i]) ? values[i] : double.NaN;
            }
        }

        private void Carry(ResultBatch batch)
        {
            int count = solver.sweep.Sampling.Carried.Count;
            string[][] cells = count > 0 ? solver.sweep.Sampling.Cells(batch.Rows.AsSpan(0, batch.Count)) : [];
            for (int row = 0; row < cells.Length; row++)
            {
                for ((int i, int column) = (0, solver.sweep.Varying.Count); i < count; i++, column++)
                {
                    string cell = cells[row][i];
                    batch.Texts[column]?[row] = cell.Length > 0 ? cell : null;
                    batch.Values[column][row] = batch.Texts[column] is null
                        ? NumberCells.TryRead(cell) ?? double.NaN
                        : double.NaN;
                }
            }
        }
    }
}
