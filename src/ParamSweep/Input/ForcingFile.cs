using ParamSweep.Input.Tables;

namespace ParamSweep.Input;

/// <summary>Reads the file of [forcing], and puts its readings on the sweep's clock.</summary>
internal static class ForcingFile
{
    /// <summary>The readings as the key <c>readings</c> holds them.</summary>
    public static Entry Read(SweepDocument document, Dictionary<string, Entry> keys)
    {
        Entry file = keys["file"];
        bool isChosen = keys.TryGetValue("columns", out Entry? columns) && columns.Table.Count > 0;
        string[] names = isChosen ? [.. columns!.Table.Select(entry => entry.Key)] : UndefinedNames(document);
        if (names.Length == 0)
        {
            throw file.Fault(
                "gives series, but every name in the formulas already has a meaning",
                "Use a heading in a formula, or name a series, as in columns = { warmth = \"Temperature\" }.");
        }

        var table = TimedTable.Read(keys, names, document.Names, document.Warnings);
        RefuseNamesakes(document, isChosen ? [] : table.Headings);
        if (table.Measurements.Count > Limits.Readings)
        {
            throw file.Fault($"has over {Limits.Readings:N0} readings", "Thin them, or leave out some years.");
        }

        double start = SettingsReader.Start(document["time"]) ?? 0;
        double zero = TimeOfZero(table, document.DataOrigin, start, file, document.Warnings);
        List<Entry> readings = [.. table.Measurements.GroupBy(reading => reading.Name)
            .Select(series => new Entry(series.Key, Lists(OneAtEachTime(series), zero, file.Place), file.Place))];
        return new Entry("readings", readings, file.Place);
    }

    /// <summary>The names that the formulas use and the sweep does not define: those that a series may have.</summary>
    private static string[] UndefinedNames(SweepDocument document)
    {
        HashSet<string> defined = new(document.Terms.Select(entry => entry.Key), document.Names);
        bool IsUndefined(string name) => !defined.Contains(name) && NameResolver.BuiltIn(name) is null;
        return [.. document.UsedNames.Where(IsUndefined).Distinct(document.Names)];
    }

    /// <summary>A parameter that was left in the sweep would otherwise hide the series of its name.</summary>
    private static void RefuseNamesakes(SweepDocument document, IReadOnlyList<string> headings)
    {
        IEnumerable<Entry> terms = document["parameters"].Table.Concat(document["definitions"].Table);
        if (terms.FirstOrDefault(term => headings.Contains(term.Key, document.Names)) is { } namesake)
        {
            throw namesake.Fault(
                "is also a column of the file of [forcing]",
                "Remove one of the two, or say which columns are series with the key columns.");
        }
    }

    /// <summary>The table's time that is 0 on the sweep's clock. Readings keep in step with observations.</summary>
    private static double TimeOfZero(
        TimedTable table, TableOrigin? origin, double start, Entry file, List<string> warnings)
    {
        switch (table.FirstDate, origin)
        {
            case (null, null):
                return 0;
            case (_, null):
                return -start;
            case (null, { Date: null }):
                return origin.Time;
            case ({ } first, { Date: { } date }):
                return (date - first).TotalDays + origin.Time;
            case (null, { Date: { } date }):
                warnings.Add(
                    $"{file.Place}: [data] has dates and [forcing] has none, so its times are read as days, of which "
                        + $"day {start} is {date.AddDays(origin.Time + start):yyyy-MM-dd}.");
                return 0;
            default:
                throw file.Fault(
                    "has dates, but the times of [data] are numbers, so the two cannot be put in step",
                    "Give both tables dates, or both numbers.");
        }
    }

    private static List<Measurement> OneAtEachTime(IEnumerable<Measurement> series)
    {
        List<Measurement> kept = [];
        foreach (Measurement reading in series)
        {
            if (kept.Count == 0 || kept[^1].Time < reading.Time)
            {
                kept.Add(reading);
            }
            else if (kept[^1].Value != reading.Value)
            {
                throw new InputException(
                    $"'{reading.Name}' has another value for the same time, on line {kept[^1].Place.Line}.",
                    "Keep one reading for each time, such as the mean of the sites.", reading.Place);
            }
        }

        return kept;
    }

    private static List<Entry> Lists(List<Measurement> series, double zero, SourceLine place) =>
    [
        new("times", series.ConvertAll(reading => TimedTable.Elapsed(zero, reading.Time)), place),
        new("values", series.ConvertAll(reading => reading.Value), place),
    ];
}
