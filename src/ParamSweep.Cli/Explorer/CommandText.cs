using ParamSweep.Cli.Cluster;
using ParamSweep.Plots.Reduction;

namespace ParamSweep.Cli.Explorer;

/// <summary>The commands that make what the page shows. Each word is quoted, so a shell takes it as text.</summary>
internal sealed class CommandText(string results)
{
    /// <summary>The condition that keeps a side's cells. It ends within the outer cells, clear of rounding.</summary>
    public static string Range(Bins side)
    {
        double low = side.Value(side.Low + side.Spacing / 4);
        double high = side.Value(side.High - side.Spacing / 4);
        return $"{side.Column}={low:g9}:{high:g9}";
    }

    public string Plot(IEnumerable<string> options, IEnumerable<string> conditions, bool log)
    {
        List<string> words = [.. options, .. Repeated("--where", conditions)];
        if (log)
        {
            words.Add("--log");
        }

        return Line("plot", words);
    }

    /// <param name="times">As <c>--times</c> takes them; null for the whole orbit.</param>
    public string Simulate(long row, IEnumerable<string> settings, string? times)
    {
        List<string> words = ["--row", $"{row}", .. Repeated("--set", settings)];
        if (times is not null)
        {
            words.Add($"--times={times}");
        }

        return Line("simulate", [.. words, "--out", "orbit.csv"]);
    }

    private static IEnumerable<string> Repeated(string option, IEnumerable<string> values) =>
        values.SelectMany(value => new[] { option, value });

    private string Line(string command, IEnumerable<string> options)
    {
        string path = results.StartsWith('-') ? $"./{results}" : results;
        string[] words = ["paramsweep", command, path, .. options];
        return string.Join(' ', words.Select(JobScript.Quote));
    }
}
