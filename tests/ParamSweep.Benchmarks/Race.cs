using System.Globalization;
using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Benchmarks;

/// <summary>
/// The time to an accurate answer, as a whole command, beside a hand-written Taylor integrator's loop.
/// </summary>
internal static class Race
{
    /// <summary>The side of the grid whose errors are measured, and of the one that the peer is timed on.</summary>
    private const int SampleSide = 40;
    private const int PeerSide = 600;

    private static readonly Course LotkaVolterra =
        new("lotka-volterra", End: 100, Side: 1000, PeerTolerance: "1e-9", ["alpha=0.2:2", "gamma=0.2:2"]);

    private static readonly Course FoodChain =
        new("food-chain", End: 500, Side: 700, PeerTolerance: "1e-8", ["b1=2:3.2", "d2=0.008:0.012"]);

    public static void WithAuto() => Run("auto", LotkaVolterra, FoodChain);

    public static void WithRk4() => Run("rk4", LotkaVolterra);

    private static void Run(string method, params Course[] courses)
    {
        string peer = Path.Combine(Bench.Scratch, "taylor");
        WholeCommand.Output(
            "g++", "-std=c++17", "-O3", "-march=native", "-fopenmp", "-fassociative-math", "-fno-signed-zeros",
            "-fno-trapping-math", "-o", peer, Bench.File("taylor.cpp"));
        foreach (Course course in courses)
        {
            string[] options =
                ["--device", "cpu", .. course.Settings(method, course.Side).Select(setting => $"--set={setting}")];
            double[] figures = Bench.Medians(() =>
            {
                double speed = course.Side * course.Side / Bench.Command(course.File, options).Seconds;
                return [speed, speed / Numbers(peer, course.Name, $"{PeerSide}", course.PeerTolerance)[0][0]];
            });
            Console.WriteLine($"{course.Name}, {method}: {figures[0]:N0} rows/s, {figures[1]:F2} x hand-written "
                + $"Taylor, worst error {WorstError(course, method, peer):0.0e0}");
        }
    }

    /// <summary>The greatest relative error of a final state, against the peer at its finest tolerance.</summary>
    private static double WorstError(Course course, string method, string peer)
    {
        double[][] exact = Numbers(peer, course.Name, $"{SampleSide}", "1e-16", "18", "rows");
        Sweep sweep = SweepReader.Load(course.File, course.Settings(method, SampleSide));
        ResultBatch rows = Bench.Integrate(sweep).Rows;
        double worst = 0;
        for (int i = 0; i < sweep.System.States.Count; i++)
        {
            for (int row = 0; row < rows.Count; row++)
            {
                double final = rows.Numbers($"{sweep.System.States[i].Name}_final")[row];
                worst = Math.Max(worst, Math.Abs(final / exact[row][i] - 1));
            }
        }

        return worst;
    }

    private static double[][] Numbers(string program, params string[] arguments)
    {
        string[] lines = WholeCommand.Output(program, arguments).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Select(line => line.Split(' ').Select(Parse).ToArray())];
    }

    /// <summary>The peer writes a period that it did not find as nan, in C's way.</summary>
    private static double Parse(string word) =>
        double.TryParse(word, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;

    /// <param name="Ranges">Each swept parameter, as name=from:to.</param>
    private sealed record Course(string Name, double End, int Side, string PeerTolerance, string[] Ranges)
    {
        public string File => Bench.File($"{Name}.toml");

        public string[] Settings(string method, int side) =>
            [$"time.end={End}", "solver.step=none", $"solver.method={method}", .. Ranges.Select(r => $"{r}:{side}")];
    }
}
