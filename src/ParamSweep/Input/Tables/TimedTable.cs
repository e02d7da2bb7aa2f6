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

    /// <param name="names">The names that series may have.</param>
    /// <param name="comparer">Tells whether a key of <c>columns</c> is one of the names.</param>
    public static TimedTable Read(
        Dictionary<string, Entry> keys, string[] names, StringComparer comparer, ICollection<string> warnings) =>
        new TimedTableReader(keys, names, comparer, warnings).Read();
}
