using ParamSweep.Kernels;

namespace ParamSweep.Analysis.Measured;

/// <summary>
/// One row as the host's own analysis needs it, in plain numbers. One object serves row after row, and
/// <see cref="RowReader"/> fills it.
/// </summary>
internal sealed class MeasuredRow(KernelOutputs kernel)
{
    /// <summary>What the rules that are shared with the verdict program read.</summary>
    public KernelOutputs Kernel => kernel;

    /// <summary>The row's index in the sweep.</summary>
    public long Number { get; set; }

    /// <summary>What formulas read: the axes, then the last values of changed parameters and of switches.</summary>
    public required double[] Inputs { get; init; }

    public Outcome Outcome => (Outcome)kernel.Outcome.Known;

    /// <summary>Whether anything has become too small to hold. Measured only in rows that pause.</summary>
    public bool HasLoss { get; set; }

    public double WindowStart => kernel.WindowStart;

    public double WindowEnd => kernel.WindowEnd;

    public double WindowLength => kernel.WindowLength;

    /// <summary>Averages over the seasons may reach back before the window, but not before this time.</summary>
    public double EarliestAverage { get; set; }

    public double EndTime { get; set; }

    public double[] Final { get; } = new double[kernel.StateCount];

    public double[] FinalSlope { get; } = new double[kernel.StateCount];

    /// <summary>Each state's greatest magnitude since the start.</summary>
    public double[] Largest { get; } = new double[kernel.StateCount];

    /// <summary>Whether each state has kept its sign since the start.</summary>
    public bool[] KeptSign { get; } = new bool[kernel.StateCount];

    /// <summary>The values of the result columns that need no analysis, in the order of those columns.</summary>
    public double[] Summaries { get; } = new double[kernel.SummaryCount];

    /// <summary>Each state's least and greatest value over the window; NaN if they were not asked for.</summary>
    public double[] Min { get; } = Unknown(kernel.StateCount);

    public double[] Max { get; } = Unknown(kernel.StateCount);

    /// <summary>When an event last changed anything.</summary>
    public double LastChange { get; set; }

    /// <summary>For each event with a condition, when it last happened. Other events' places are not used.</summary>
    public required double[] LastTriggerTime { get; init; }

    /// <summary>The time between the last two occurrences of each such event; infinite if there were fewer.</summary>
    public required double[] LastTriggerInterval { get; init; }

    private static double[] Unknown(int count) => [.. Enumerable.Repeat(double.NaN, count)];
}
