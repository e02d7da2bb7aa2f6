using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Runs;

namespace ParamSweep.Benchmarks;

/// <summary>Runs that can resume, beside one that writes the same bytes and never waits for the disk.</summary>
internal static class Checkpoints
{
    public static void Run()
    {
        var sweep = ParameterSweep.Load(Bench.File("lotka-volterra.toml"));
        var options = new RunOptions { Device = "cpu" };
        double[] ratios = Bench.Medians(() =>
        {
            double plain = Time("plain", path => WritePlainly(sweep, options, path));
            return [.. ((string[])["out.parquet", "parts"])
                .Select(output => Time(output, path => sweep.Run(path, options)) / plain)];
        });
        Console.WriteLine($"time over plain writing: {ratios[0]:F3} to a file, {ratios[1]:F3} to a folder");
    }

    private static double Time(string output, Action<string> run)
    {
        DirectoryInfo folder = Directory.CreateDirectory(Path.Combine(Bench.Scratch, "run"));
        double seconds = Bench.Seconds(() => run(Path.Combine(folder.FullName, output)));
        folder.Delete(recursive: true);
        return seconds;
    }

    private static void WritePlainly(ParameterSweep sweep, RunOptions options, string path)
    {
        using var pool = WorkerPool.Open(sweep.Resolved, options.Device, options.Threads, options.Note);
        using FileStream file = File.Create(path);
        new Pipeline<Frame>(pool, Frame.Encode, frame =>
        {
            file.Write(frame.Payload);
            frame.Dispose();
        }).Run(new RowRange(0, sweep.Resolved.Sampling.RowCount), default);
    }
}
