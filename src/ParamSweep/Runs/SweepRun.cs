using System.Diagnostics;
using ParamSweep.Devices;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>Where and how to run a sweep.</summary>
/// <param name="Output">A Parquet file, a CSV file or a folder of Parquet parts, told apart by the ending.</param>
internal sealed record RunOptions(string Output)
{
    public string Device { get; init; } = "auto";

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether to run, and replace the output, whatever is there already.</summary>
    public bool Force { get; init; }

    /// <summary>Hears what is worth knowing about the choice of device.</summary>
    public Action<string> Note { get; init; } = _ => { };
}

/// <summary>How far a run has come.</summary>
internal readonly record struct RunProgress(long Done, long Total, TimeSpan Elapsed)
{
    public double RowsPerSecond => Done / Math.Max(Elapsed.TotalSeconds, 1.0 / TimeSpan.TicksPerSecond);

    public double SecondsLeft => (Total - Done) / RowsPerSecond;
}

/// <summary>What a finished run did. <paramref name="Elapsed"/> covers solving and writing, not compiling.</summary>
internal sealed record RunReport(string Device, TimeSpan Elapsed, Tally Tally);

/// <summary>Runs a sweep from its first row to a finished result.</summary>
internal static class SweepRun
{
    /// <summary>Solves every row and writes the result. A run that throws leaves the output as it was.</summary>
    /// <param name="progress">Is called from the workers' threads, one call at a time.</param>
    /// <returns>Null if this very result was already there.</returns>
    public static RunReport? Execute(
        Sweep sweep, RunOptions options, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        if (OutputPath.Check(options.Output, sweep.Text, options.Force) && !options.Force)
        {
            return null;
        }

        long rows = sweep.Sampling.RowCount;
        using var device = DeviceChoice.Open(options.Device, sweep.Solver.Precision, options.Note);
        var solver = new SweepSolver(sweep, device);
        string deviceText = $"{device.Name} ({device.Description})";
        using var writer = ResultWriter.Create(
            options.Output, solver.Columns, new ResultMetadata(sweep.Name, sweep.Text, deviceText, rows));

        long started = Stopwatch.GetTimestamp();
        var tally = new Pipeline(solver, writer, rows, options.Threads, progress).Run(cancellation);
        if (!options.Force && File.Exists(options.Output))
        {
            // Another run may have finished at this path in the meantime.
            OutputPath.Check(options.Output, sweep.Text, force: false);
        }

        writer.Commit();
        return new RunReport(deviceText, Stopwatch.GetElapsedTime(started), tally);
    }
}
