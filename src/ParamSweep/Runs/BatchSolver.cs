using System.Runtime.InteropServices;
using ParamSweep.Results;

namespace ParamSweep.Runs;

/// <summary>Turns a batch's row numbers into result rows. One instance serves one thread.</summary>
internal sealed class BatchSolver : IDisposable
{
    private readonly SweepSolver solver;
    private readonly InputColumns inputs;
    private readonly MethodWorker?[] workers;
    private readonly List<int> positions = [];

    public BatchSolver(SweepSolver solver)
    {
        this.solver = solver;
        inputs = new InputColumns(solver.Sweep);
        workers = new MethodWorker?[solver.Plan.Count];
        workers[0] = new MethodWorker(solver.Method(0));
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
                MethodWorker worker = workers[method] ??= new MethodWorker(solver.Method(method));
                SolveChosen(worker, batch, token);
            }
        }

        solver.Method(0).Columns.Complete(batch);
    }

    private void ChooseRows(ResultBatch batch, int method)
    {
        positions.Clear();
        for (int row = 0; row < batch.Count; row++)
        {
            if (method == 0 || MethodPlan.TakesOver(solver.Plan[method].Solver.Method, batch.Failures[row]))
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
            ReadOnlySpan<int> some = left[..Math.Min(solver.RowsAtOnce, left.Length)];
            worker.Solve(batch, some, token);
            left = left[some.Length..];
        }
    }
}
