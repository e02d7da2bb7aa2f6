using ParamSweep.Kernels;

namespace ParamSweep.Analysis.Measured;

/// <summary>
/// What the kernel measured of one row, as plain numbers. It is all that the rules know of the row. One object serves
/// row after row, and <see cref="RowReader"/> fills it.
/// </summary>
internal sealed class MeasuredRow(int stateCount)
{
    /// <summary>The row's index in the sweep.</summary>
    public long Number { get; set; }

    /// <summary>What formulas read: the axes, then the last values of changed parameters and of switches.</summary>
    public required double[] Inputs { get; init; }

    public Outcome Outcome { get; set; }

    public Failure Failure { get; set; }

    /// <summary>Set if something that became too small to hold was on its way back when the row ended.</summary>
    public Failure PendingFailure { get; set; }

    /// <summary>Whether anything has become too small to hold. Measured only in rows that pause.</summary>
    public bool HasLoss { get; set; }

    /// <summary>When the stretch of time that the summaries describe began.</summary>
    public double WindowStart { get; set; }

    /// <summary>When that stretch was to end. A row that did not finish ended sooner.</summary>
    public double WindowEnd { get; set; }

    public double WindowLength => WindowEnd - WindowStart;

    /// <summary>Averages over the seasons may reach back before the window, but not before this time.</summary>
    public double EarliestAverage { get; set; }

    public double EndTime { get; set; }

    /// <summary>The largest relative error of a step.</summary>
    public double StepError { get; set; }

    /// <summary>The relative size of what the numerics alone can do to a state in one cycle.</summary>
    public required double Noise { get; init; }

    public double[] Final { get; } = new double[stateCount];

    public double[] FinalSlope { get; } = new double[stateCount];

    /// <summary>Each state's greatest magnitude since the start.</summary>
    public double[] Largest { get; } = new double[stateCount];

    /// <summary>Whether each state has kept its sign since the start.</summary>
    public bool[] KeptSign { get; } = new bool[stateCount];

    /// <summary>The values of the result columns that need no analysis, in the order of those columns.</summary>
    public required double[] Summaries { get; init; }

    /// <summary>Each state's least, greatest and mean value over the window; NaN if they were not asked for.</summary>
    public double[] Min { get; } = Unknown(stateCount);

    public double[] Max { get; } = Unknown(stateCount);

    public double[] Mean { get; } = Unknown(stateCount);

    public LateRange LateRange { get; } = new(stateCount);

    /// <summary>Null if the sweep does not look for cycles.</summary>
    public Recurrences? Recurrences { get; init; }

    /// <summary>The e-folds by which a displacement grew over the window; null if none was followed.</summary>
    public double? Growth { get; set; }

    /// <summary>The Lyapunov exponent over the window's last quarter. Defined only with <see cref="Growth"/>.</summary>
    public double LateExponent { get; set; }

    /// <summary>When each state fell below its threshold; negative if it did not.</summary>
    public double[] FallTime { get; } = new double[stateCount];

    /// <summary>Whether each state is a late arrival that has yet to pass its threshold.</summary>
    public bool[] IsAwaited { get; } = new bool[stateCount];

    /// <summary>When an event last changed anything.</summary>
    public double LastChange { get; set; }

    /// <summary>For each event with a condition, when it last happened. Other events' places are not used.</summary>
    public required double[] LastTriggerTime { get; init; }

    /// <summary>The time between the last two occurrences of each such event; infinite if there were fewer.</summary>
    public required double[] LastTriggerInterval { get; init; }

    private static double[] Unknown(int count) => [.. Enumerable.Repeat(double.NaN, count)];
}
