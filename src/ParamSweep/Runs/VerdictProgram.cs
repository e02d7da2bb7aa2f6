using ParamSweep.Analysis;
using ParamSweep.Analysis.Measured;
using ParamSweep.Analysis.Traced;
using ParamSweep.Compiler;
using ParamSweep.Devices;
using ParamSweep.Kernels;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>
/// The program that makes a row's result columns of what its kernel measured, and the way from its outputs into a
/// batch. It is in double precision whatever the kernel's, since eigenvalues need that.
/// </summary>
internal sealed class VerdictProgram : ISequel
{
    private readonly ResultColumns results;
    private readonly long rowCount;

    // Where the outputs stand among a worker's columns. The findings begin with the regime.
    private readonly int[] findings;
    private readonly int failure;
    private readonly int fate;
    private readonly int isReferred;

    public VerdictProgram(Sweep sweep, Kernel kernel, ResultColumns results, bool lockstep)
    {
        this.results = results;
        rowCount = sweep.Sampling.RowCount;
        int inputCount = kernel.Program.InputCount + kernel.Program.OutputCount;
        using var tracer = new Tracer(Precision.Double, lockstep, inputCount);
        Program = tracer.TraceWithoutSteps(() =>
        {
            var measured = new KernelOutputs(sweep, kernel.Trajectory, new OutputColumns(tracer.Inputs));
            var classifier = new TracedClassifier(sweep, measured);
            Findings row = classifier.Findings;
            Variables.Output(Reals.Of(results.FindingCount, i => results.Value(i, row)));
            Variable.Output(row.Failure);
            Variable.Output(results.Fate(row));
            Variable.Output(Real.If(classifier.IsReferred, 1, 0));
        });
        findings = [.. Enumerable.Range(inputCount, results.FindingCount)];
        failure = findings[^1] + 1;
        fate = failure + 1;
        isReferred = fate + 1;
    }

    public KernelProgram Program { get; }

    /// <summary>Whether the program left a row's verdict to the host.</summary>
    public bool IsReferred(double[][] columns, int place) => columns[isReferred][place] > 0;

    /// <summary>Whether the host must judge a row, or find its <see cref="Obstacle"/>.</summary>
    public bool NeedsHost(double[][] columns, int place, long row)
    {
        bool isUnsettled = columns[findings[0]][place] == (int)Regime.Unsettled;
        bool isOutOfSteps = columns[failure][place] == (int)Failure.OutOfSteps;
        return IsReferred(columns, place) || isOutOfSteps || (isUnsettled && Diagnosis.IsInSample(row, rowCount));
    }

    /// <summary>
    /// A worker's columns, with a batch's own in place of those for the findings, which then need no copying.
    /// </summary>
    public double[][] WritingInto(ResultBatch batch, double[][] columns)
    {
        double[][] shared = [.. columns];
        Array.Copy(batch.Values, results.FirstFinding, shared, findings[0], findings.Length);
        return shared;
    }

    /// <summary>Copies the findings of a worker's rows to some positions of a batch, which ascend.</summary>
    public void Fill(double[][] columns, ResultBatch batch, ReadOnlySpan<int> positions)
    {
        for (int i = 0; i < findings.Length; i++)
        {
            Scatter(columns[findings[i]], batch.Values[results.FirstFinding + i], positions);
        }

        double[] failures = columns[failure];
        double[] fates = columns[fate];
        for (int k = 0; k < positions.Length; k++)
        {
            batch.Failures[positions[k]] = (Failure)(int)failures[k];
            batch.Fates[positions[k]] = (UnseenFate)(int)fates[k];
            batch.Obstacles[positions[k]] = Obstacle.None;
        }
    }

    private static void Scatter(double[] values, double[] column, ReadOnlySpan<int> positions)
    {
        if (values == column)
        {
            return;
        }

        bool areConsecutive = positions[^1] - positions[0] == positions.Length - 1;
        if (areConsecutive)
        {
            Array.Copy(values, 0, column, positions[0], positions.Length);
            return;
        }

        for (int k = 0; k < positions.Length; k++)
        {
            column[positions[k]] = values[k];
        }
    }
}
