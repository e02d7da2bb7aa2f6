using System.Diagnostics;
using System.Globalization;
using ParamSweep.Input;

namespace ParamSweep.Benchmarks;

/// <summary>Times the tool as a user would, with its start-up and its Parquet.</summary>
internal static class WholeCommand
{
    private static readonly string[] OnCpu = ["--device", "cpu"];

    public static void AgainstPeers() => Compare("native", avx512: true);

    public static void WithoutAvx512() => Compare("haswell", avx512: false);

    public static void Threads() => Ratio("two threads over one", ["--threads", "1"], ["--threads", "2"]);

    public static void SinglePrecision() => Ratio("single over double", [], ["--set", "solver.precision=single"]);

    public static void StartUp()
    {
        double[] times = Bench.Medians(() => [Bench.Command("lotka-volterra", ["--set", "alpha=0.5:2:100"]).Seconds]);
        Console.WriteLine($"100 rows: {times[0]:F2} s");
    }

    private static void Ratio(string name, string[] slow, string[] fast)
    {
        foreach (string workload in Bench.Workloads)
        {
            double Time(string[] options) =>
                Bench.Command(Bench.File($"{workload}.toml"), [.. OnCpu, .. options]).Seconds;
            Console.WriteLine($"{workload}, {name}: {Bench.Medians(() => [Time(slow) / Time(fast)])[0]:F2}");
        }
    }

    private static void Compare(string architecture, bool avx512)
    {
        string peers = Path.Combine(Bench.Scratch, $"peers-{architecture}");
        Output("g++", "-std=c++17", "-O3", $"-march={architecture}", "-fopenmp", "-o", peers, Bench.File("peers.cpp"));
        foreach (string workload in Bench.Workloads)
        {
            string file = Bench.File($"{workload}.toml");
            double Peer(string name, int side, int streams) => double.Parse(
                Output(peers, workload, name, $"{side}", $"{streams}").Split(' ')[2], CultureInfo.InvariantCulture);
            double[] figures = Bench.Medians(() =>
            {
                double speed = Bench.Steps(SweepReader.Load(file, [])) / 1e6 / Bench.Command(file, OnCpu, avx512)
                    .Seconds;
                return [speed, speed / Peer("odeint", 150, 1),
                    speed / Enumerable.Range(2, 3).Max(n => Peer("simd", 400, n))];
            });
            Console.WriteLine(
                $"{workload}: {figures[0]:N0} M steps/s, {figures[1]:F1} x odeint, "
                    + $"{figures[2]:F2} x hand-vectorised C++");
        }
    }

    public static string Output(string program, params string[] arguments)
    {
        using Process process =
            Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string text = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? text : throw new System.ComponentModel.Win32Exception($"{program} failed.");
    }
}
