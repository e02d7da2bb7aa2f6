using ParamSweep.Runs;

namespace ParamSweep.Cli.Display;

/// <summary>Counts, shares, rates and times as people read them.</summary>
internal static class Figures
{
    public static string Rows(long count) => count == 1 ? "1 row" : $"{count:N0} rows";

    /// <summary>A percentage that is never rounded to none or all unless it is.</summary>
    public static string Share(long count, long total) => (100.0 * count / Math.Max(1, total)) switch
    {
        > 0 and < 0.1 => "<0.1%",
        > 99.9 and < 100 => ">99.9%",
        var percent => $"{percent:F1}%",
    };

    public static string Rate(double rowsPerSecond) =>
        rowsPerSecond < 100 ? $"{rowsPerSecond:g3} rows/s" : $"{rowsPerSecond:N0} rows/s";

    public static string Duration(double seconds) => seconds switch
    {
        < 1 => $"{seconds:F2} s",
        < 60 => $"{seconds:F1} s",
        < 3600 => $"{Math.Floor(seconds / 60)} min {Math.Floor(seconds % 60)} s",
        _ => $"{Math.Floor(seconds / 3600):N0} h {Math.Floor(seconds % 3600 / 60)} min",
    };

    public static string Pace(RunProgress progress) =>
        $"{Rate(progress.RowsPerSecond)}, {Duration(progress.SecondsLeft)} left";

    public static string Size(double bytes) => bytes switch
    {
        < 1e6 => $"{bytes / 1e3:F0} kB",
        < 1e9 => $"{bytes / 1e6:F0} MB",
        < 1e12 => $"{bytes / 1e9:F1} GB",
        _ => $"{bytes / 1e12:N1} TB",
    };

    /// <summary>Table rows with the first few items under one heading.</summary>
    public static IEnumerable<string[]> Listed(string heading, IReadOnlyList<string> items) => items.Take(10)
        .Concat(items.Count > 10 ? [$"and {items.Count - 10:N0} more"] : [])
        .Select((item, i) => new[] { i == 0 ? heading : "", item });

    /// <summary>Table rows with the share of each regime and the share extinct.</summary>
    public static IEnumerable<string[]> Outcomes(Tally tally)
    {
        string heading = "Regimes";
        foreach (string regime in tally.Regimes)
        {
            long count = tally.Count(regime);
            yield return [heading, $"{Share(count, tally.Rows),6} {regime} ({Rows(count)})"];
            heading = "";
        }

        if (tally.Extinct is { } extinct)
        {
            yield return ["Extinct", $"{Share(extinct, tally.Rows),6} ({Rows(extinct)})"];
        }
    }
}
