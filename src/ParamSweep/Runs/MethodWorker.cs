using ParamSweep.Analysis;
using ParamSweep.Analysis.Measured;
using ParamSweep.Devices;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>One thread's buffers for integrating and analysing rows by one method.</summary>
internal sealed class MethodWorker : IDisposable
{
    private readonly CompiledMethod method;
    private readonly IIntegrator integrator;
    private readonly IIntegrator? judge;

    /// <summary>Null unless rows run until they have settled.</summary>
    private readonly SettlingLoop? settling;

    // The host's own analysis, which is made only when some row needs it.
    private RowReader? reader;
    private RowClassifier? classifier;
    private long[] rows = [];

    /// <inheritdoc cref="CompiledMethod.ColumnCount"/>
    private double[][] buffers = [];

    /// <summary>The same for the present rows, where a batch's own columns may stand in for some.</summary>
    private double[][] columns = [];

    public MethodWorker(CompiledMethod method)
    {
        this.method = method;
        integrator = method.NewIntegrator();
        judge = method.NewJudge();
        if (method.Sweep.Time.Until == Until.Settled)
        {
            settling = new SettlingLoop(method.Sweep, method.Kernel, integrator);
        }
    }

    /// <summary>How many rows have had their verdicts from the host's own analysis.</summary>
    public long JudgedOnHost { get; private set; }

    public void Dispose()
    {
        integrator.Dispose();
        judge?.Dispose();
    }

    /// <summary>Fills in the summaries of the rows at some positions of a batch, which ascend.</summary>
    public void Solve(ResultBatch batch, ReadOnlySpan<int> positions, CancellationToken token)
    {
        if (settling is null)
        {
            Integrate(batch, positions, token);
            Judge(positions.Length, token);
            Report(batch, positions);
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

    /// <summary>Runs the verdict program on the rows that were last integrated, unless their device has.</summary>
    public void Judge(int count, CancellationToken token) => judge?.Run(columns, rows.AsSpan(0, count), token);

    /// <summary>Fills in the summaries of those rows. The host judges any that the verdict program has not.</summary>
    public void Report(ResultBatch batch, ReadOnlySpan<int> positions)
    {
        VerdictProgram? verdict = method.Verdict;
        verdict?.Fill(columns, batch, positions);
        for (int k = 0; k < positions.Length; k++)
        {
            if (verdict is null || verdict.IsReferred(columns, k))
            {
                RowClassifier host = ReadOnHost(k);
                host.Classify();
                host.Diagnose();
                method.Columns.Fill(host, batch, positions[k]);
                JudgedOnHost++;
            }
            else if (verdict.NeedsHost(columns, k, rows[k]))
            {
                batch.Obstacles[positions[k]] = ReadOnHost(k).ObstacleOf(batch.Failures[positions[k]]);
            }
        }
    }

    private RowClassifier ReadOnHost(int place)
    {
        reader ??= new RowReader(method.Sweep, method.Kernel.Trajectory);
        classifier ??= new RowClassifier(method.Sweep, reader.Row, method.Kernel.Trajectory.Switching?.System);
        reader.Read(columns, place, rows[place]);
        return classifier;
    }

    private void FillInputs(ResultBatch batch, ReadOnlySpan<int> positions)
    {
        int count = positions.Length;
        if (rows.Length < count)
        {
            // Batches grow by steps, and buffers that leave room are replaced less often.
            int room = Math.Min(2 * count, batch.Rows.Length);
            rows = new long[room];
            buffers = [.. Enumerable.Range(0, method.ColumnCount).Select(_ => new double[room])];
        }

        bool areFirstOfBatch = positions[^1] == count - 1;
        columns = areFirstOfBatch && method.Verdict is { } verdict ? verdict.WritingInto(batch, buffers) : buffers;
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
