using ParamSweep.Input;
using ParamSweep.Results;

namespace ParamSweep.Benchmarks;

/// <summary>Error control beside the longest fixed step whose worst row is as good as its worst row.</summary>
internal static class ErrorControl
{
    private static readonly string[] Compared =
        ["prey_final", "predator_final", "prey_min", "prey_max", "predator_min", "predator_max", "prey_mean"];

    public static void Run()
    {
        ResultBatch exact = Solve("solver.method=dopri5", "solver.tolerance=1e-14");
        double Worst(ResultBatch rows) => Compared.Max(column => Enumerable.Range(0, rows.Count)
            .Max(i => Math.Abs(rows.Numbers(column)[i] / exact.Numbers(column)[i] - 1)));
        double error = Worst(Solve());
        int steps = 2000;
        while (!(Worst(Solve($"solver.step={100.0 / steps}")) <= error))
        {
            steps += steps / 10;
        }

        double Time(params string[] settings) => Bench.Command(
            "lotka-volterra", ["--device", "cpu", .. Map(1000).Concat(settings).SelectMany(s => new[] { "--set", s })])
                .Seconds;
        double[] figures = Bench.Medians(() =>
        {
            double controlled = Time();
            return [controlled, controlled / Time($"solver.step={100.0 / steps}")];
        });
        Console.WriteLine(
            $"worst error {error:0.0e0}: {figures[0]:F1} s, {figures[1]:F2} x the time of step {100.0 / steps:G2}");
    }

    private static string[] Map(int side) =>
        [$"alpha=0.2:2:{side}", $"gamma=0.2:2:{side}", "time.end=100", "extinction.threshold=1e-3"];

    private static ResultBatch Solve(params string[] settings) =>
        Bench.Integrate(SweepReader.Load("lotka-volterra", [.. Map(40), .. settings])).Rows;
}
