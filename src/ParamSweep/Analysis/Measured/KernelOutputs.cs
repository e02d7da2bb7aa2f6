using ParamSweep.Compiler;
using ParamSweep.Kernels;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;
using static ParamSweep.Kernels.Observers.ReturnTolerance;

namespace ParamSweep.Analysis.Measured;

/// <summary>
/// What the kernel measured of a row, by name. The numbers are traced in the verdict program, and known on the host.
/// So a rule that reads only these is written once, and runs in both.
/// </summary>
internal sealed class KernelOutputs
{
    private readonly Trajectory trajectory;
    private readonly OutputColumns columns;
    private readonly Variable[] summaries;
    private readonly Variable?[] means;
    private readonly bool isControlled;

    public KernelOutputs(Sweep sweep, Trajectory trajectory, OutputColumns columns)
    {
        this.trajectory = trajectory;
        this.columns = columns;
        isControlled = sweep.Solver.IsControlled;
        summaries = [.. trajectory.Measurements.Select(measurement => measurement.Value)];
        means = [.. sweep.System.States.Select(state => sweep.Summaries.Range ? Named($"{state.Name}_mean") : null)];
        WindowStart = sweep.Time.Transient;
        WindowEnd = sweep.Time.End;
        LateRange = new LateRange(trajectory.LateRange, columns);
        if (trajectory.Cycle is { } cycle)
        {
            Recurrences = new([.. cycle.Followed], new Returns(cycle.Whole, columns), new Returns(cycle.Late, columns));
        }
    }

    public int StateCount => means.Length;

    public int SummaryCount => summaries.Length;

    /// <summary>When the stretch of time that the summaries describe began.</summary>
    public double WindowStart { get; set; }

    /// <summary>When that stretch was to end. A row that did not finish ended sooner.</summary>
    public double WindowEnd { get; set; }

    public double WindowLength => WindowEnd - WindowStart;

    /// <summary>The relative size of what the numerics alone can do to a state in one cycle.</summary>
    public double Noise => trajectory.Noise;

    /// <summary>The number of an <see cref="Kernels.Outcome"/>.</summary>
    public Real Outcome => columns[trajectory.Termination.Reason];

    /// <summary>The number of a <see cref="Kernels.Failure"/>.</summary>
    public Real Failure => columns[trajectory.Termination.Failure];

    /// <summary>Set if something that became too small to hold was on its way back when the row ended.</summary>
    public Real PendingFailure => columns[trajectory.Underflow.Pending];

    public Real EndTime => If(Ended(Kernels.Outcome.Finished), WindowEnd, columns[trajectory.EndTime]);

    /// <summary>The largest relative error of a step.</summary>
    public Real StepError => columns[trajectory.StepError];

    /// <summary>The relative error of a step, or of reading a state between steps.</summary>
    public Real StateError => Noise + (isControlled ? 0 : StepError);

    /// <summary>The drift in one cycle that is put down to the numerics.</summary>
    public Real NumericalDriftPerCycle => Min(DriftPerError * StateError, MostDriftPerCycle);

    public LateRange LateRange { get; }

    /// <summary>Null if the sweep does not look for cycles.</summary>
    public Recurrences? Recurrences { get; }

    /// <summary>The e-folds by which a displacement grew over the window; null if none was followed.</summary>
    public Real? Growth => trajectory.Tangent is { } tangent ? columns[tangent.Growth] : null;

    /// <summary>The Lyapunov exponent over the window's last quarter. Defined only with <see cref="Growth"/>.</summary>
    public Real LateExponent => columns[trajectory.Tangent!.LateExponent];

    /// <summary>The exponent over the whole window; NaN unless it was computed and the row finished.</summary>
    public Real Lyapunov =>
        Growth is { } growth ? If(Ended(Kernels.Outcome.Finished), growth / WindowLength, double.NaN) : double.NaN;

    public Flag Ended(Outcome outcome) => Outcome.Is((int)outcome);

    public Real Final(int state) => columns[trajectory.Final[state]];

    public Real FinalSlope(int state) => columns[trajectory.FinalSlope[state]];

    /// <summary>A state's greatest magnitude since the start.</summary>
    public Real Largest(int state) => columns[trajectory.Largest[state]];

    /// <summary>A state's typical size. Analysis works in these units, so the user's do not matter.</summary>
    public Real Unit(int state) => If(Largest(state) > 0, Largest(state), 1);

    /// <summary>Whether a state has kept its sign since the start. One that is proved to is not watched.</summary>
    public Flag KeptSign(int state) => trajectory.Signs.Crossed[state] is { } crossed ? columns[crossed].Is(0) : true;

    /// <summary>A state's mean over the window; NaN if it was not asked for.</summary>
    public Real Mean(int state) => means[state] is { } mean ? columns[mean] : double.NaN;

    /// <summary>One of the result columns that need no analysis, in the order of those columns.</summary>
    public Real Summary(int position) => columns[summaries[position]];

    /// <summary>When a state fell below its threshold; negative if it did not. Only if extinction is tracked.</summary>
    public Real FallTime(int state) => columns[trajectory.Extinction!.Times[state]];

    /// <summary>Whether a state is a late arrival that has yet to pass its threshold.</summary>
    public Flag IsAwaited(int state) =>
        trajectory.Extinction!.Awaited.TryGetValue(state, out Variable? awaited) ? columns[awaited] > 0 : false;

    private Variable Named(string column) => trajectory.Measurements.First(each => each.Column == column).Value;
}
