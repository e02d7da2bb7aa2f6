using MathNet.Numerics.Statistics;
using ParamSweep.Kernels;
using ParamSweep.Sweeps;

namespace ParamSweep.Studies;

/// <summary>The replicates of one point, all at the same times.</summary>
/// <param name="Times">On the sweep's clock.</param>
/// <param name="Paths">Those that did not fail. The row that was asked for comes first.</param>
/// <param name="Failed">How many were left out, since they failed.</param>
internal sealed record Fan(double[] Times, IReadOnlyList<Orbit> Paths, int Failed)
{
    private const int TimeCount = 501;

    // Enough replicates for smooth quantiles, or as many as a few seconds allow.
    private const int MostPaths = 500;
    private const int FewestPaths = 20;
    private const double MostSteps = 1e7;

    /// <param name="inputs">Those of the row, whose axes all the replicates share.</param>
    public static Fan Of(Replay replay, long row, double[] inputs, CancellationToken token)
    {
        Sweep sweep = replay.Sweep;
        double affordable = MostSteps * sweep.Solver.Step!.Value / sweep.Time.End;
        int count = Math.Min(sweep.Replicates, (int)Math.Clamp(affordable, FewestPaths, MostPaths));
        double[] times = [.. Enumerable.Range(0, TimeCount).Select(k => sweep.Time.End * k / (TimeCount - 1))];
        long firstRow = row - row % sweep.Replicates;
        List<Orbit> paths = [];
        for (int k = 0; k < count; k++)
        {
            double[] key = sweep.InputsOf(firstRow + (row + k) % sweep.Replicates)[sweep.Axes.Count..];
            paths.Add(Orbit.At(replay, [.. inputs[..sweep.Axes.Count], .. key], times, token));
        }

        int failed = paths.RemoveAll(path => path.Outcome == Outcome.Failed);
        return paths.Count > 0
            ? new Fan(Array.ConvertAll(times, sweep.Time.OnClock), paths, failed)
            : throw new InputException("Every replicate of this point fails.", "Run the sweep to see the cause.");
    }

    /// <summary>A state's quantile at each time. A path that has ended counts with its last value.</summary>
    public double[] Quantile(int state, double share) =>
        [.. Enumerable.Range(0, Times.Length).Select(k => ValuesAt(state, k).Quantile(share))];

    private IEnumerable<double> ValuesAt(int state, int k) =>
        Paths.Select(path => path.States[state][Math.Min(k, path.Times.Count - 1)]);
}
