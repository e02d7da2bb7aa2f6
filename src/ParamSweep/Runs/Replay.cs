using ParamSweep.Compiler;
using ParamSweep.Devices;
using ParamSweep.Devices.Simd;
using ParamSweep.Kernels;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>
/// Follows single rows step by step, through the very program that sweeps them. Any thread may call it.
/// </summary>
internal sealed class Replay
{
    private readonly Trajectory trajectory;
    private readonly Func<IFollower> newFollower;

    public Replay(Sweep sweep)
    {
        Kernel kernel = Kernel.Trace(sweep, lockstep: true);
        using var device = new SimdDevice(Math.Max(128, SimdDevice.WidestBits));
        (Sweep, trajectory, newFollower) = (sweep, kernel.Trajectory, device.Compile(kernel.Program));
    }

    public Sweep Sweep { get; }

    /// <summary>The inputs of a stored row. An axis that the row does not have takes its middle value.</summary>
    public static double[] InputsOf(Sweep sweep, ResultBatch row) =>
    [
        .. sweep.Axes.Select(axis =>
            row.Columns.Any(column => column.Name == axis.Column) ? row.Numbers(axis.Column)[0] : axis.Values.Middle),
        .. sweep.InputsOf(row.Rows[0]).Skip(sweep.Axes.Count),
    ];

    /// <param name="see">Takes each step, and the start and each jump as steps of no length. Says whether to go
    /// on.</param>
    /// <returns>Why the row ended; <see cref="Outcome.Running"/> if it was stopped first.</returns>
    public Outcome Follow(double[] inputs, Func<Stride, bool> see, CancellationToken token)
    {
        using IFollower follower = newFollower();
        var stride = new Stride(trajectory.Final.Count);
        (Outcome outcome, bool begun, double mark) = (Outcome.Running, false, 0);
        follower.Follow(inputs, read =>
        {
            token.ThrowIfCancellationRequested();
            outcome = (Outcome)read(trajectory.Termination.Reason.Slot);
            double time = outcome == Outcome.Finished ? Sweep.Time.End : read(trajectory.EndTime.Slot);
            if (!begun)
            {
                // The start is a step from itself.
                MoveTo(trajectory.Final, trajectory.FinalSlope);
            }
            else if (outcome == Outcome.Failed)
            {
                return false;
            }
            else if (trajectory.Jumps is { } jump && read(jump.Mark.Slot) != mark)
            {
                mark = 1 - mark;
                MoveTo(jump.State, jump.Slope);
                see(stride);
            }
            else if (time <= stride.End && outcome == Outcome.Running)
            {
                return true;
            }

            begun = true;
            MoveTo(trajectory.Final, trajectory.FinalSlope);
            return see(stride);

            void MoveTo(Variables state, Variables slope)
            {
                stride.MoveOn(time);
                for (int i = 0; i < stride.To.Length; i++)
                {
                    (stride.To[i], stride.ToSlope[i]) = (read(state[i].Slot), read(slope[i].Slot));
                }
            }
        });
        return outcome;
    }
}
