using ParamSweep.Compiler;
using ParamSweep.Devices;
using ParamSweep.Devices.Simd;
using ParamSweep.Kernels;
using ParamSweep.Sweeps;

namespace ParamSweep.Studies;

/// <summary>One method's kernel, compiled to show a single row step by step.</summary>
internal sealed class MethodReplay
{
    private readonly Kernel kernel;
    private readonly double end;
    private readonly Func<IFollower> newFollower;

    public MethodReplay(Sweep sweep)
    {
        kernel = Kernel.Trace(sweep, lockstep: true);
        end = sweep.Time.End;
        using var device = new SimdDevice(Math.Max(128, SimdDevice.WidestBits));
        newFollower = device.Compile(kernel.Program);
    }

    private Trajectory Trajectory => kernel.Trajectory;

    /// <summary>Runs a row at full speed, and says how it failed, if it did.</summary>
    public Failure FailureOf(double[] inputs, CancellationToken token)
    {
        double[][] columns =
            [.. inputs.Concat(new double[kernel.Program.OutputCount]).Select(value => new[] { value })];
        using IFollower follower = newFollower();
        follower.Run(columns, [0], token);
        return (Failure)columns[Trajectory.Termination.Failure.Slot.Index][0];
    }

    /// <inheritdoc cref="Replay.Follow"/>
    public Outcome Follow(double[] inputs, Func<ReplayedStep, bool> onStep, CancellationToken token)
    {
        using IFollower follower = newFollower();
        var reader = new StepReader(Trajectory, end, onStep);
        follower.Follow(inputs, read =>
        {
            token.ThrowIfCancellationRequested();
            return reader.ReadTrial(read);
        });
        return reader.Outcome;
    }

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
