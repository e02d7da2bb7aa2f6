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
    public static Observations? Read(SweepDocument document, string[] states, bool detached)
    {
        Entry table = document["data"];
        Dictionary<string, Entry> keys = table.Keys([.. TimedTable.Keys, "residuals", "observed"]);
        bool log = keys.GetValueOrDefault("residuals")?.Choice<Residuals>() == Residuals.Log;
        if (!detached && keys.TryGetValue("file", out Entry? file))
        {
            var timed = TimedTable.Read(keys, states, document.Names, document.Warnings);
            keys["observed"] = new Entry("observed", Entries(timed.Measurements, log, file.Place), file.Place);
            table.Table.RemoveAll(entry => entry.Key != "residuals");
            table.Table.Add(keys["observed"]);
            double first = timed.Measurements.Select(each => each.Time).FirstOrDefault();
            document.DataOrigin = new TableOrigin(first, timed.FirstDate);
        }

        if (keys.Count == 0)
        {
            return null;
        }

        if (keys.GetValueOrDefault("observed")?.Keys(states) is not { Count: > 0 } observed)
        {
            throw table.Fault("has no observations", "Add file = \"counts.csv\", with a number in some cell.");
        }

        var data = new Observations(
            [.. observed.Values.Select(each => Inline(each, states, log)).OrderBy(each => each.State)], log);

        // A built-in model's end is only a default, and gives way to the data.
        if (document["time"].Table.Find(entry => entry.Key == "end") is { } end
            && BuiltInModels.Names.Contains(end.Place.File) && end.Number < data.End)
        {
            document.Put("time", end with { Value = data.End });
        }

        return data;
    }

    private static Series Inline(Entry entry, string[] states, bool log)
    {
        Dictionary<string, Entry> keys = entry.Keys("times", "values");
        List<double> times = keys.GetValueOrDefault("times")?.Value as List<double> ?? [];
        List<double> values = keys.GetValueOrDefault("values")?.Value as List<double> ?? [];
        bool arePaired = times.Count is > 0 and <= Limits.Times && values.Count == times.Count;
        bool areValid = arePaired && times[0] >= 0 && times.SequenceEqual(times.Order()) && (!log || values.Min() > 0);
        if (!areValid)
        {
            throw entry.Fault(
                "needs as many values as times, which ascend from 0", "For log residuals, values must be above 0.");
        }

        return new Series(Array.IndexOf(states, entry.Key), [.. times], [.. values]);
    }

    /// <summary>The measurements as the key <c>observed</c> holds them.</summary>
    private static List<Entry> Entries(IReadOnlyList<Measurement> measurements, bool log, SourceLine place)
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
            List<double> times = [.. series.Select(each => TimedTable.Elapsed(measurements[0].Time, each.Time))];
            List<double> values = [.. series.Select(each => each.Value)];
            List<Entry> keys = [new("times", times, place), new("values", values, place)];
            entries.Add(new Entry(series.Key, keys, place));
        }

        return entries;
    }
}
