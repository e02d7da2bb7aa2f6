using ParamSweep.Analysis;
using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using ParamSweep.Devices;
using ParamSweep.Devices.Simd;
using ParamSweep.Kernels;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Studies;

/// <summary>One method's kernel, compiled to show a single row step by step.</summary>
internal sealed class MethodReplay
{
    private readonly Kernel kernel;
    private readonly Sweep sweep;
    private readonly Func<IFollower> newFollower;

    public MethodReplay(Sweep sweep)
    {
        kernel = Kernel.Trace(sweep, lockstep: true);
        this.sweep = sweep;
        using var device = SimdDevice.OfHost();
        newFollower = device.Compile(kernel.Program);
    }

    public int StateCount => sweep.System.States.Count;

    private Trajectory Trajectory => kernel.Trajectory;

    public RowCourse ToTheEnd(double[] inputs) => new(this, inputs, sweep.Time.Transient, sweep.Time.End);

    /// <summary>Runs a row at full speed, and says how far it went and how it failed, if it did.</summary>
    public (RowCourse Course, Failure Failure) Solve(double[] inputs, CancellationToken token)
    {
        double[][] columns = [.. Padded(inputs, kernel.Program.OutputCount).Select(value => new[] { value })];
        using IFollower follower = newFollower();
        RowCourse course = ToTheEnd(inputs);
        if (sweep.Time.Until == Until.End)
        {
            follower.Run(columns, [0], token);
        }
        else
        {
            new SettlingLoop(sweep, kernel, follower).Run(columns, [0], NoteCourse, token);
        }

        return (course, (Failure)columns[Trajectory.Termination.Failure.Slot.Index][0]);

        void NoteCourse(SettlingRow row, RowClassifier classifier)
        {
            MeasuredRow last = classifier.Row;
            double pause = last.Outcome == Outcome.Finished ? last.EndTime : sweep.Time.End;
            Leg whole = row.Leg with { Start = sweep.Time.Transient, End = pause, IsResumed = false };
            course = new RowCourse(this, inputs, row.Leg.Start, last.EndTime) { Leg = whole };
        }
    }

    /// <inheritdoc cref="RowCourse.Follow"/>
    public Outcome Follow(RowCourse course, Func<ReplayedStep, bool> onStep, CancellationToken token)
    {
        double[] inputs = Padded(course.Inputs, outputCount: 0);
        for (int i = 0; course.Leg is { } leg && i < Leg.Size; i++)
        {
            inputs[course.Inputs.Length + i] = leg[i];
        }

        using IFollower follower = newFollower();
        var reader = new StepReader(Trajectory, course.End, onStep);
        follower.Follow(inputs, read =>
        {
            token.ThrowIfCancellationRequested();
            return reader.ReadTrial(read);
        });
        return reader.Outcome;
    }

    /// <summary>A row's own inputs, then room for the kernel's other inputs and for so many outputs.</summary>
    private double[] Padded(double[] inputs, int outputCount) =>
        [.. inputs, .. new double[kernel.Program.InputCount - inputs.Length + outputCount]];

    /// <summary>Turns what a row's memory holds after each trial into the steps that it has taken.</summary>
    private sealed class StepReader(Trajectory trajectory, double end, Func<ReplayedStep, bool> onStep)
    {
        private readonly ReplayedStep step =
            new(trajectory.Final.Count, trajectory.Polynomial?.Coefficients.Count ?? 0);
        private bool hasBegun;
        private double jumpMark;

        public Outcome Outcome { get; private set; }

        /// <returns>Whether to go on.</returns>
        public bool ReadTrial(Func<Slot, double> read)
        {
            Outcome = (Outcome)read(trajectory.Termination.Reason.Slot);
            double time = Outcome == Outcome.Finished ? end : read(trajectory.EndTime.Slot);
            if (!hasBegun)
            {
                // The initial state is reported as a step of no length, so both of its ends are filled in.
                hasBegun = true;
                MoveTo(time, trajectory.Final, trajectory.FinalSlope, read);
            }
            else if (Outcome == Outcome.Failed)
            {
                return false;
            }
            else if (trajectory.Jumps is { } jump && read(jump.Mark.Slot) != jumpMark)
            {
                jumpMark = 1 - jumpMark;
                MoveTo(time, jump.State, jump.Slope, read);
                onStep(step);
            }
            else if (time <= step.End && Outcome == Outcome.Running)
            {
                // Time has not moved on, so the trial step was rejected.
                return true;
            }

            MoveTo(time, trajectory.Final, trajectory.FinalSlope, read);
            return onStep(step);
        }

        private void MoveTo(double time, Variables state, Variables slope, Func<Slot, double> read)
        {
            step.MoveOn(time);
            for (int i = 0; i < step.To.Length; i++)
            {
                step.To[i] = read(state[i].Slot);
                step.ToSlope[i] = read(slope[i].Slot);
            }

            if (trajectory.Polynomial is { } polynomial)
            {
                step.UnitsPerTime = read(polynomial.UnitsPerTime.Slot);
                for (int k = 0; k < polynomial.Coefficients.Count; k++)
                {
                    for (int i = 0; i < step.To.Length; i++)
                    {
                        step.Coefficients[i][k] = read(polynomial.Coefficients[k][i].Slot);
                    }
                }
            }
        }
    }
}
