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
}
