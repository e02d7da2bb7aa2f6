using ParamSweep.Devices;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Studies;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Cli.Explorer;

/// <summary>A sweep compiled to follow any one point, and to give it the columns that a run would.</summary>
internal sealed class PointSolver
{
    private readonly OnePoint point = new();
    private readonly Lazy<SweepSolver> solver;
    private readonly Lock turn = new();

    public PointSolver(Sweep sweep)
    {
        Replay = new Replay(sweep);
        solver = new Lazy<SweepSolver>(() => Compile(sweep with { Sampling = point, Lattice = null }));
    }

    public Replay Replay { get; }

    public Sweep Sweep => Replay.Sweep;

    /// <param name="row">The number that the row is to have, which tells its replicate.</param>
    public ResultBatch Solve(long row, double[] inputs, CancellationToken token)
    {
        lock (turn)
        {
            point.Inputs = inputs;
            var batch = new ResultBatch(solver.Value.Columns, 1);
            batch.Number(row, 1);
            using BatchSolver worker = solver.Value.NewBatchSolver();
            worker.Solve(batch, token);
            return batch;
        }
    }

    /// <summary>The processor's device holds nothing that must be released.</summary>
    private static SweepSolver Compile(Sweep sweep) =>
        new(sweep, DeviceChoice.Open(DeviceChoice.Processor, sweep.Solver.Precision));

    /// <summary>A design whose every row is at one point, which can be moved without compiling again.</summary>
    private sealed class OnePoint : Sampling
    {
        public double[] Inputs { get; set; } = [];

        public override long RowCount => 1;

        public override void Fill(int input, ReadOnlySpan<long> rows, Span<double> values) =>
            values.Fill(Inputs[input]);
    }
}
