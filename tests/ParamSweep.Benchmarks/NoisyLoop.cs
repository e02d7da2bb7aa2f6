using System.Globalization;
using ParamSweep.Input;

namespace ParamSweep.Benchmarks;

/// <summary>Times noisy Lotka-Volterra, as a whole command, beside plain C++ loops.</summary>
internal static class NoisyLoop
{
    /// <summary>The loops have no start-up to make up for, so a few replicates show their speed.</summary>
    private const string LoopReplicates = "8";

    public static void Run()
    {
        string loop = Path.Combine(Bench.Scratch, "noisy-loop");
        WholeCommand.Output(
            "g++", "-std=c++17", "-O3", "-march=native", "-fopenmp", "-o", loop, Bench.File("noisy-loop.cpp"));
        string file = Bench.File("noisy-lotka-volterra.toml");
        double steps = Bench.Steps(SweepReader.Load(file, [])) / 1e6;
        double[] speeds = Bench.Medians(() =>
        [
            steps / Bench.Command(file, ["--device", "cpu"]).Seconds,
            steps / Bench.Command(file, ["--device", "cpu", "--set", "solver.precision=single"]).Seconds,
            SpeedOf(loop, "split"),
            SpeedOf(loop, "euler"),
        ]);
        foreach ((string precision, double speed) in ((string[])["double", "single"]).Zip(speeds))
        {
            Console.WriteLine($"{precision}: {speed:N0} M steps/s, {speed / speeds[2]:F1} x the same scheme in C++, "
                + $"{speed / speeds[3]:F1} x Euler-Maruyama in C++");
        }
    }

    private static double SpeedOf(string loop, string scheme) =>
        double.Parse(WholeCommand.Output(loop, scheme, LoopReplicates).Split(' ')[0], CultureInfo.InvariantCulture);
}
