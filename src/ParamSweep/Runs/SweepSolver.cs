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
    private readonly Sweep sweep;
    private readonly Kernel kernel;
    private readonly ResultColumns columns;
    private readonly Func<IIntegrator> newIntegrator;

    /// <summary>Which of the varying values are worked out from the inputs, and are not simply one of them.</summary>
    private readonly int[] derived;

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
            Integrate(batch, token);
            Analyse(batch);
        }

        public void Integrate(ResultBatch batch, CancellationToken token)
        {
            for (int i = 0; i < slots.Length; i++)
            {
                slots[i] = slots[i]?.Length >= batch.Count ? slots[i] : new double[batch.Rows.Length];
                if (i < solver.kernel.Program.InputCount)
                {
                    solver.sweep.Sampling.Fill(i, batch.Rows.AsSpan(0, batch.Count), slots[i].AsSpan(0, batch.Count));
                }
            }

            integrator.Run(slots, batch.Rows.AsSpan(0, batch.Count), token);
        }

        /// <summary>Fills in the columns of the batch that was last integrated.</summary>
        public void Analyse(ResultBatch batch)
        {
            Carry(batch);
            for (int row = 0; row < batch.Count; row++)
            {
                analyst.Row.MoveTo(slots, row, batch.Rows[row]);
                analyst.Analyse();
                solver.columns.Fill(analyst, batch, row);
                if (values.Length > 0)
                {
                    Derive(batch, row);
                }
            }

            foreach (int i in Enumerable.Range(0, solver.sweep.Varying.Count).Except(solver.derived))
            {
                Array.Copy(slots[solver.sweep.Varying[i].Value.Index], batch.Values[i], batch.Count);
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
