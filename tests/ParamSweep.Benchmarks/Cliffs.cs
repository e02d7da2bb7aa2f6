using ParamSweep.Input;
using ParamSweep.Sweeps;

namespace ParamSweep.Benchmarks;

/// <summary>Models and rows that slow other engines down, each beside a plain one, on one thread.</summary>
internal static class Cliffs
{
    private const int Steps = 1000;

    public static void Species()
    {
        List<(int Species, double Picoseconds)> costs = [];
        foreach (int n in (int[])[2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64])
        {
            string List(Func<int, object> item) => $"[{string.Join(", ", Enumerable.Range(0, n).Select(item))}]";
            int rows = 48 * Math.Max(1, 256 / (n * n));
            Sweep sweep = SweepReader.Parse(
                $$"""
                time.end = {{Steps / 100}}
                solver.step = 0.01
                parameters.r_1 = { from = 0.9, to = 1.1, count = {{rows}} }
                [community]
                r = {{List(_ => 1)}}
                start = {{List(i => 0.1 + 0.1 * i / n)}}
                A = {{List(i => List(j => i == j ? -1 : -(0.5 + 0.4 * Math.Sin(i * n + j)) / n))}}
                """,
                "community");

            // Four rates of n sums of n products, and RK4's own 13 operations a state.
            costs.Add((n, 1e12 * Bench.Integrate(sweep).Seconds / Bench.Steps(sweep) / (4 * (2 * n * n + n) + 13 * n)));
        }

        Console.WriteLine(
            $"ps an operation: {string.Join(", ", costs.Select(c => $"{c.Species}: {c.Picoseconds:F0}"))}");
        Console.WriteLine($"worst over best: {costs.Max(c => c.Picoseconds) / costs.Min(c => c.Picoseconds):F1}");
    }

    public static void Others()
    {
        double plain = Time("k * x * (1 - x)");
        foreach (string term in (string[])["exp(x)", "log(1 + x)", "x ^ k", "sin(x)", "x * sin(t)", "x * exp(sin(k))"])
        {
            Console.WriteLine($"{term}: {Time($"k * x * (1 - {term} / 3)") / plain:F1} x the time of logistic growth");
        }

        Console.WriteLine($"decay past 1e-308: {Time("-k * 100 * x") / Time("-k * x"):F2} x the time of a slow decay");
        string[] stop = ["extinction.threshold=1e-3", "extinction.action=stop"];
        double mixed = Time("if(mod(floor(k * 10000), 8) < 1, -0.1, -6) * x", stop);
        Console.WriteLine("seven rows in eight end at a tenth of the time: "
            + $"{mixed / Time("-0.1 * x * k", stop):F2} x the time");
    }

    private static double Time(string rate, params string[] settings) => Bench.Integrate(SweepReader.Parse(
        $$"""
        equations.x = "{{rate}}"
        initial.x = 0.5
        parameters.k = { from = 1, to = 1.5, count = 4800 }
        time.end = 10
        solver.step = 0.002
        """,
        "cliff",
        settings)).Seconds;
}
