namespace ParamSweep.Benchmarks;

/// <summary>Time and memory as a sweep of short rows grows.</summary>
internal static class Scale
{
    public static void Run()
    {
        foreach (string output in (string[])["out.parquet", "parts"])
        {
            foreach (int thousands in (int[])[1, 10, 100])
            {
                (double seconds, double megabytes) = Bench.Command(
                    Bench.File("lorenz.toml"),
                    ["--device", "cpu", "--set", $"rho=0:21:{1000 * thousands}", "--set", "sigma=9:11:1000", "--set",
                        "time.end=0.2"],
                    output: output);
                Console.WriteLine(
                    $"{thousands} million rows to {output}: "
                        + $"{1e3 * seconds / thousands:F0} ns a row, {megabytes:F0} MB");
            }
        }
    }

    public static void Table()
    {
        string table = Path.Combine(Bench.Scratch, "points.csv");
        File.WriteAllLines(table, Enumerable.Range(0, 10_000_000)
            .Select(i => $"site {i % 977},{2000 + i % 9973}e-4,{2000 + i % 9967}e-4").Prepend("site,alpha,gamma"));
        string[] settings = [$"sampling.table={table}", "time.end=1", "solver.step=0.02"];
        (double seconds, double megabytes) = Bench.Command(
            "lotka-volterra", ["--device", "cpu", .. settings.SelectMany(setting => new[] { "--set", setting })]);
        Console.WriteLine($"a table of 10 million rows: {seconds:F0} s, {megabytes:F0} MB");
    }
}
