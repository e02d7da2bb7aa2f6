namespace ParamSweep.Benchmarks;

/// <summary>A map whose rows end when they have settled, beside the same map run to a fixed end.</summary>
internal static class Settling
{
    private static readonly string[] FixedEnd = ["time.until=end", "time.end=20000"];

    public static void Run()
    {
        foreach (string method in (string[])["auto", "rk4"])
        {
            (double settled, long leftBySettled) = Solve($"solver.method={method}");
            (double whole, long leftByWhole) = Solve([$"solver.method={method}", .. FixedEnd]);
            Console.WriteLine(
                $"{method}: {settled:F1} s and {leftBySettled} rows unsettled, {settled / whole:F3} x the time of a "
                    + $"fixed end of 20,000, which leaves {leftByWhole}");
        }
    }

    /// <summary>The fixed end takes minutes, so each run is timed only once.</summary>
    private static (double Seconds, long Unsettled) Solve(params string[] settings)
    {
        var sweep = ParameterSweep.Load(Bench.File("hopf-map.toml"), settings);
        long unsettled = 0;
        double seconds = Bench.Seconds(() =>
        {
            foreach (RowBatch batch in sweep.Solve(new RunOptions { Device = "cpu" }))
            {
                unsettled += batch.Texts("regime").Count(regime => regime == "unsettled");
            }
        });
        return (seconds, unsettled);
    }
}
