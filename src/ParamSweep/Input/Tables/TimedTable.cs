namespace ParamSweep.Input.Tables;

/// <summary>One value of a timed table.</summary>
internal readonly record struct Measurement(string Name, double Time, double Value, SourceLine Place);

/// <summary>
/// Named series of values in time, from a table with a column for each series or a row for each value.
/// </summary>
/// <param name="Measurements">In order of time, without the missing ones.</param>
/// <param name="FirstDate">The date from which times count in days; null if the table gives times as numbers.</param>
internal sealed record TimedTable(IReadOnlyList<Measurement> Measurements, DateTime? FirstDate)
{
    /// <summary>The keys of a sweep's table that say how its file is read.</summary>
    public static readonly string[] Keys = ["file", "time", "dates", "columns", "names_from", "values_from"];

    /// <summary>The heading of the column of times.</summary>
    public string TimeHeading { get; init; } = "time";

    /// <summary>The name of each column but that of the times.</summary>
    public IReadOnlyList<string> Headings { get; init; } = [];

    /// <summary>Subtracts in decimals, in which 1900.1 is exactly 0.1 after 1900.</summary>
    public static double Elapsed(double from, double to) => (double)(AsDecimal(to) - AsDecimal(from));

    /// <param name="names">The names that series may have.</param>
    /// <param name="comparer">Tells whether a key of <c>columns</c> is one of the names.</param>
    public static TimedTable Read(
        Dictionary<string, Entry> keys, string[] names, StringComparer comparer, ICollection<string> warnings) =>
        new TimedTableReader(keys, names, comparer, warnings).Read();

    private static decimal AsDecimal(double time) => (decimal)Math.Clamp(time, -1e28, 1e28);
}
