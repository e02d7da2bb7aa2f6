using ParamSweep.Input.Tables;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Input;

/// <summary>Checks the [data] table.</summary>
internal static class ObservationsReader
{
    private enum Residuals
    {
        Linear,
        Log,
    }

    /// <summary>Reads the table, and puts its values in place of its file, so that the sweep stands alone.</summary>
    /// <param name="detached">Whether the sweep is a result's, and may open no file.</param>
    /// <param name="start">The key <c>time.start</c>. Without it, a file's first observation is at 0.</param>
    public static Observations? Read(SweepDocument document, string[] states, double? start, bool detached)
    {
        string[] names = [.. states, .. document["outputs"].Table.Select(entry => entry.Key)];
        double origin = start ?? 0;
        string timeHeading = "time";
        Entry table = document["data"];
        Dictionary<string, Entry> keys = table.Keys([.. TimedTable.Keys, "residuals", "observed"]);
        bool log = keys.GetValueOrDefault("residuals")?.Choice<Residuals>() == Residuals.Log;
        if (!detached && keys.TryGetValue("file", out Entry? file))
        {
            TimedTable timed = ReadFile(keys, states, names, document);
            double first = timed.Measurements.Count > 0 ? timed.Measurements[0].Time : 0;
            bool isOnClock = start is not null && timed.FirstDate is null;
            origin = isOnClock ? origin : first;
            timeHeading = timed.FirstDate is { } date ? $"days since {date:yyyy-MM-dd}" : timed.TimeHeading;
            if (first < origin)
            {
                throw new InputException(
                    $"The observation at {first} comes before time.start, {start}.",
                    "Start no later than the data do, or leave time.start out.", timed.Measurements[0].Place);
            }

            double offset = Clock.Elapsed(start ?? 0, origin);
            keys["observed"] = new Entry("observed", Entries(timed.Measurements, log, offset, file.Place), file.Place);
            table.Table.RemoveAll(entry => entry.Key != "residuals");
            table.Table.Add(keys["observed"]);
            document.DataOrigin = new TableOrigin(offset, timed.FirstDate);
        }

        if (keys.Count == 0)
        {
            return null;
        }

        if (keys.GetValueOrDefault("observed")?.Keys(names) is not { Count: > 0 } observed)
        {
            throw table.Fault("has no observations", "Add file = \"counts.csv\", with a number in some cell.");
        }

        Dictionary<string, Entry> headings = keys.GetValueOrDefault("columns")?.Keys(names, document.Names) ?? [];
        IEnumerable<Series> all = observed.Values.Select(each =>
            Inline(each, names, headings.GetValueOrDefault(each.Key)?.Text ?? each.Key, start ?? 0, log));
        var data = new Observations([.. all.OrderBy(each => each.Quantity)], log)
        {
            Origin = origin,
            TimeHeading = timeHeading,
        };
        double last = Clock.TimeAfter(start ?? 0, data.End);

        // A built-in model's end is only a default, and gives way to the data.
        if (document["time"].Table.Find(entry => entry.Key == "end") is { } end
            && BuiltInModels.Names.Contains(end.Place.File) && end.Number < last)
        {
            document.Put("time", end with { Value = last });
        }

        return data;
    }

    /// <summary>Unless <c>columns</c> names them, outputs are looked for only in a file that has no state.</summary>
    private static TimedTable ReadFile(
        Dictionary<string, Entry> keys, string[] states, string[] names, SweepDocument document)
    {
        if (names.Length > states.Length && !keys.ContainsKey("columns"))
        {
            try
            {
                List<string> warnings = [];
                var ofStates = TimedTable.Read(keys, states, document.Names, warnings);
                document.Warnings.AddRange(warnings);
                return ofStates;
            }
            catch (InputException)
            {
                // If the fault was not the lack of a state, the second reading reports it.
            }
        }

        return TimedTable.Read(keys, names, document.Names, document.Warnings);
    }

    private static Series Inline(Entry entry, string[] names, string heading, double start, bool log)
    {
        Dictionary<string, Entry> keys = entry.Keys("times", "values");
        List<double> times = keys.GetValueOrDefault("times")?.Value as List<double> ?? [];
        List<double> values = keys.GetValueOrDefault("values")?.Value as List<double> ?? [];
        bool arePaired = times.Count is > 0 and <= Limits.Times && values.Count == times.Count;
        bool areValid = arePaired && times[0] >= start
            && times.SequenceEqual(times.Order()) && (!log || values.Min() > 0);
        if (!areValid)
        {
            throw entry.Fault(
                $"needs as many values as times, which ascend from {start}",
                "For log residuals, values must be above 0.");
        }

        double[] elapsed = [.. times.Select(time => Clock.Elapsed(start, time))];
        return new Series(Array.IndexOf(names, entry.Key), heading, elapsed, [.. values]);
    }

    /// <summary>The measurements as the key <c>observed</c> holds them.</summary>
    /// <param name="offset">How far the file's times are ahead of the sweep's clock.</param>
    private static List<Entry> Entries(
        IReadOnlyList<Measurement> measurements, bool log, double offset, SourceLine place)
    {
        if (measurements.Count > Limits.Times)
        {
            throw new InputException(
                $"There are over {Limits.Times:N0} observations.", "Thin them.", measurements[Limits.Times].Place);
        }

        foreach (Measurement each in measurements)
        {
            if (log && each.Value <= 0)
            {
                throw new InputException(
                    $"{each.Value} has no logarithm.", "Leave the cell empty, or use linear residuals.", each.Place);
            }
        }

        List<Entry> entries = [];
        foreach (IGrouping<string, Measurement> series in measurements.GroupBy(each => each.Name))
        {
            List<double> times = [.. series.Select(each => TimedTable.Elapsed(offset, each.Time))];
            List<double> values = [.. series.Select(each => each.Value)];
            List<Entry> keys = [new("times", times, place), new("values", values, place)];
            entries.Add(new Entry(series.Key, keys, place));
        }

        return entries;
    }
}
