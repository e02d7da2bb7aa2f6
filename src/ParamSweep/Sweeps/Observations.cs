using ParamSweep.Sweeps.Files;

namespace ParamSweep.Sweeps;

/// <summary>One state's observed values, at times that ascend from the first observation of any state.</summary>
internal sealed record Series(int State, double[] Times, double[] Values);

/// <summary>The [data] table.</summary>
/// <param name="IsLog">Whether residuals are differences of logarithms.</param>
internal sealed record Observations(IReadOnlyList<Series> Series, bool IsLog)
{
    private enum Residuals
    {
        Linear,
        Log,
    }

    public double End => Series.Max(series => series.Times[^1]);

    /// <summary>Reads the table, and puts its values in place of its file, so that the sweep stands alone.</summary>
    /// <param name="detached">Whether the sweep is a result's, and may open no file.</param>
    public static Observations? Read(SweepDocument document, string[] states, bool detached)
    {
        Entry table = document["data"];
        Dictionary<string, Entry> keys = table.Keys("file", "time", "columns", "residuals", "observed");
        bool log = keys.GetValueOrDefault("residuals")?.Choice<Residuals>() == Residuals.Log;
        if (!detached && keys.TryGetValue("file", out Entry? file))
        {
            keys["observed"] = new Entry("observed", ReadFile(file, keys, states, log, document), file.Place);
            table.Table.RemoveAll(entry => entry.Key != "residuals");
            table.Table.Add(keys["observed"]);
        }

        return keys.Count == 0 ? null
            : keys.GetValueOrDefault("observed")?.Keys(states) is not { Count: > 0 } observed
                ? throw table.Fault("has no observations", "Add file = \"counts.csv\", with a number in some cell.")
                : new Observations(
                    [.. observed.Values.Select(each => Inline(each, states, log)).OrderBy(each => each.State)], log);
    }

    private static Series Inline(Entry entry, string[] states, bool log)
    {
        Dictionary<string, Entry> keys = entry.Keys("times", "values");
        return keys.GetValueOrDefault("times")?.Value is List<double> { Count: > 0 and <= Limits.Times } times
            && keys.GetValueOrDefault("values")?.Value is List<double> values && values.Count == times.Count
            && times[0] >= 0 && times.SequenceEqual(times.Order()) && (!log || values.Min() > 0)
            ? new Series(Array.IndexOf(states, entry.Key), [.. times], [.. values])
            : throw entry.Fault(
                "needs as many values as times, which ascend from 0", "For log residuals, values must be above 0.");
    }

    private static List<Entry> ReadFile(
        Entry file, Dictionary<string, Entry> keys, string[] states, bool log, SweepDocument document)
    {
        Entry[] named = [.. keys.GetValueOrDefault("columns")?.Keys(states, document.Names).Values.Select(entry =>
            entry with { Key = states.First(state => document.Names.Equals(state, entry.Key)) }) ?? []];
        string[] clocks = keys.TryGetValue("time", out Entry? clock) ? [clock.Text] : ["time", "t"];
        using var table = TableFile.Open(
            file, [.. clocks, .. named.Length > 0 ? named.Select(entry => entry.Text) : states], document.Warnings);
        int Find(string name) => TableFile.Match(name, table.Header, table.Place);
        InputException Lacks(string name, SourceLine place) => new(
            $"'{table.Path}' has no column '{name}'.",
            Suggestion.Remedy(name, table.Header.Where(each => each.Length > 0)), place);
        int time = clocks.Max(Find) is >= 0 and var found ? found : throw Lacks(clocks[0], (clock ?? file).Place);
        (string State, int Column)[] columns = named.Length > 0
            ? [.. named.Select(
                entry => (entry.Key, Find(entry.Text) is >= 0 and var at ? at : throw Lacks(entry.Text, entry.Place)))]
            : [.. states.Select(state => (state, Find(state))).Where(pair => pair.Item2 >= 0)];
        List<(string State, double Time, double Value)> seen = [];
        foreach (Record row in table.Rows)
        {
            double when = table.Numbers.Read(row.Cells[time], row.Line, table.Header[time]);
            foreach ((string state, int column) in columns.Where(
                pair => !NumberCells.IsMissing(row.Cells[pair.Column])))
            {
                seen.Add((state, when, table.Numbers.Read(row.Cells[column], row.Line, table.Header[column])));
                if ((log && seen[^1].Value <= 0) || seen.Count > Limits.Times)
                {
                    throw seen.Count > Limits.Times
                        ? new InputException(
                            $"There are over {Limits.Times:N0} observations.", "Thin them.", row.In(table.Path))
                        : new InputException($"{row.Cells[column]} has no logarithm.",
                            "Leave the cell empty, or use linear residuals.", row.In(table.Path));
                }
            }
        }

        table.Numbers.Finish();
        double first = seen.Select(each => each.Time).DefaultIfEmpty().Min();
        return [.. seen.OrderBy(each => each.Time).GroupBy(each => each.State)
            .Select(series => new Entry(series.Key, new List<Entry>
        {
            new("times", series.Select(each => (double)((decimal)Math.Clamp(
                each.Time, -1e28, 1e28) - (decimal)Math.Clamp(first, -1e28, 1e28))).ToList(), file.Place),
            new("values", series.Select(each => each.Value).ToList(), file.Place),
        }, file.Place))];
    }
}
