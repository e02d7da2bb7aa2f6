using ParamSweep.Analysis;
using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using ParamSweep.Devices;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>One thread's buffers for integrating and analysing rows by one method.</summary>
internal sealed class MethodWorker : IDisposable
{
    private readonly CompiledMethod method;
    private readonly IIntegrator integrator;
    private readonly RowReader reader;
    private readonly RowClassifier classifier;
    private readonly KernelProgram program;

    /// <summary>Null unless rows run until they have settled.</summary>
    private readonly SettlingLoop? settling;
    private long[] rows = [];

    /// <summary>A column for each of the kernel's inputs, then for each of its outputs.</summary>
    private double[][] columns = [];

    public MethodWorker(CompiledMethod method)
    {
        this.method = method;
        program = method.Kernel.Program;
        integrator = method.NewIntegrator();
        reader = new RowReader(method.Sweep, method.Kernel.Trajectory);
        classifier = new RowClassifier(method.Sweep, reader.Row, method.Kernel.Trajectory.Switching?.System);
        if (method.Sweep.Time.Until == Until.Settled)
        {
            settling = new SettlingLoop(method.Sweep, method.Kernel, integrator);
        }
    }

    public void Dispose() => integrator.Dispose();

    /// <summary>Fills in the summaries of the rows at some positions of a batch, which ascend.</summary>
    public void Solve(ResultBatch batch, ReadOnlySpan<int> positions, CancellationToken token)
    {
        if (settling is null)
        {
            Integrate(batch, positions, token);
            Analyse(batch, positions);
            return;
        }

        FillInputs(batch, positions);
        int[] places = positions.ToArray();
        settling.Run(columns, rows.AsSpan(0, places.Length), Fill, token);

        void Fill(SettlingRow row, RowClassifier ended) => method.Columns.Fill(ended, batch, places[row.Place]);
    }

    /// <summary>Runs those rows to the end, in a sweep whose rows do not end when they have settled.</summary>
    public void Integrate(ResultBatch batch, ReadOnlySpan<int> positions, CancellationToken token)
    {
        FillInputs(batch, positions);
        integrator.Run(columns, rows.AsSpan(0, positions.Length), token);
    }

    /// <summary>Fills in the summaries of the rows that were last integrated.</summary>
    public void Analyse(ResultBatch batch, ReadOnlySpan<int> positions)
    {
        for (int k = 0; k < positions.Length; k++)
        {
            reader.Read(columns, k, rows[k]);
            classifier.Classify();
            classifier.Diagnose();
            method.Columns.Fill(classifier, batch, positions[k]);
        }
    }

    private void FillInputs(ResultBatch batch, ReadOnlySpan<int> positions)
    {
        int count = positions.Length;
        if (rows.Length < count)
        {
            // Batches grow by steps, and buffers that leave room are replaced less often.
            int room = Math.Min(2 * count, batch.Rows.Length);
            rows = new long[room];
            columns = [.. Enumerable.Range(0, program.InputCount + program.OutputCount).Select(_ => new double[room])];
        }

        for (int k = 0; k < count; k++)
        {
            rows[k] = batch.Rows[positions[k]];
        }

        for (int input = 0; input < method.Sweep.System.InputCount; input++)
        {
            method.Sweep.Sampling.Fill(input, rows.AsSpan(0, count), columns[input].AsSpan(0, count));
        }
    }
}
