using ParamSweep.Devices;
using ParamSweep.Devices.Simd;
using ParamSweep.Kernels;
using ParamSweep.Kernels.Driver;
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
    public static double[] InputsOf(Sweep sweep, ResultBatch row) => [.. sweep.Axes.Select(axis =>
        row.Columns.Any(column => column.Name == axis.Column) ? row.Numbers(axis.Column)[0] : axis.Values.Middle)];

    /// <param name="see">Takes the start, as a step of no length, and then each step. It says whether to go on.</param>
    /// <returns>Why the row ended; <see cref="Outcome.Running"/> if it was stopped first.</returns>
    public Outcome Follow(double[] inputs, Func<Stride, bool> see, CancellationToken token)
    {
        using IFollower follower = newFollower();
        var stride = new Stride(trajectory.Final.Count);
        (Outcome outcome, bool begun) = (Outcome.Running, false);
        follower.Follow(inputs, read =>
        {
            token.ThrowIfCancellationRequested();
            outcome = (Outcome)read(trajectory.Ending.Reason.Slot);
            double time = outcome == Outcome.Finished ? Sweep.Time.End : read(trajectory.EndTime.Slot);
            if (begun && (outcome == Outcome.Failed || (time <= stride.End && outcome == Outcome.Running)))
            {
                return true;
            }

            for (int times = begun ? 1 : 2; times > 0; times--)
            {
                stride.MoveOn(time);
                for (int i = 0; i < stride.To.Length; i++)
                {
                    (stride.To[i], stride.ToSlope[i]) =
                        (read(trajectory.Final[i].Slot), read(trajectory.FinalSlope[i].Slot));
                }
            }

            begun = true;
            return see(stride);
        });
        return outcome;
    }
}
