using ParamSweep.Sweeps;

namespace ParamSweep.Input;

/// <summary>Checks the [time], [solver], [extinction] and [summaries] tables.</summary>
internal static class SettingsReader
{
    /// <summary>Steps are counted in 32 bits in single precision, and a row of this many takes minutes.</summary>
    private const double MostSteps = 2e9;

    /// <summary>The key <c>time.start</c>, which other tables need first; null if it is not given.</summary>
    public static double? Start(Entry table) => table.Table.Find(entry => entry.Key == "start")?.Number;

    /// <param name="lastObserved">How long after the start the last observation is, if there are any.</param>
    public static TimeSettings Time(Entry table, double? lastObserved)
    {
        Dictionary<string, Entry> keys = table.Keys("start", "end", "transient", "until");
        double start = Start(table) ?? 0;
        Entry? given = keys.GetValueOrDefault("end");
        if (given is null && !(lastObserved > 0))
        {
            throw table.Fault("has no end", $"Add a [time] table with, say, end = {start + 50}.");
        }

        double end = given is null ? lastObserved!.Value : Clock.Elapsed(start, given.Number);
        if (end <= 0 || !double.IsFinite(end))
        {
            throw given!.Fault($"must be above {start}", "Give a time that comes after the start.");
        }

        if (end < lastObserved)
        {
            throw given!.Fault(
                $"is before the last observation, at {Clock.TimeAfter(start, lastObserved.Value)}",
                "Give an end no earlier than that.");
        }

        double transient = Clock.Elapsed(start, keys.GetValueOrDefault("transient")?.Number ?? start);
        if (transient < 0 || transient >= end)
        {
            throw keys["transient"].Fault(
                $"must be at least {start} and before the end, {Clock.TimeAfter(start, end)}",
                "Give the time at which summaries begin, or a later end.");
        }

        Until until = keys.GetValueOrDefault("until")?.Choice<Until>() ?? Until.End;
        return new TimeSettings(end, transient) { Start = start, Until = until };
    }

    public static SolverSettings Solver(Entry table, TimeSettings time)
    {
        Dictionary<string, Entry> keys = table.Keys("method", "step", "tolerance", "precision", "bound", "max_steps");
        var solver = new SolverSettings
        {
            Method = keys.GetValueOrDefault("method")?.Choice<Method>() ?? Method.Rk4,
            Precision = keys.GetValueOrDefault("precision")?.Choice<Precision>() ?? Precision.Double,
            Step = keys.GetValueOrDefault("step")?.Positive,
            Tolerance = keys.GetValueOrDefault("tolerance")?.Positive,
            Bound = keys.GetValueOrDefault("bound")?.Positive,
            MaxSteps = (int?)keys.GetValueOrDefault("max_steps")?.Count(MostSteps),
        };
        if (time.End / solver.Step > MostSteps)
        {
            throw keys["step"].Fault($"would take over {MostSteps:N0} steps a row", "Give a longer step, or none.");
        }

        if (solver.Tolerance > 0.1)
        {
            throw keys["tolerance"].Fault("is over 0.1", "It is a relative error: try 1e-8.");
        }

        return solver;
    }

    public static ExtinctionSettings? Extinction(Entry table, string[] states, StringComparer names)
    {
        Dictionary<string, Entry> keys = table.Keys("threshold", "action");
        if (!keys.TryGetValue("threshold", out Entry? threshold))
        {
            return keys.Count == 0 ? null : throw table.Fault("has no threshold", "Add, say, threshold = 1e-3.");
        }

        Dictionary<string, Entry>? each = threshold.Value is List<Entry> ? threshold.Keys(states, names) : null;
        double?[] levels = [.. states.Select(state => Level(each is null ? threshold : each.GetValueOrDefault(state)))];
        var action = keys.GetValueOrDefault("action")?.Choice<ExtinctionAction>() ?? ExtinctionAction.Record;
        return new ExtinctionSettings(levels, action);
    }

    public static SummarySettings Summaries(Entry table)
    {
        Dictionary<string, Entry> keys =
            table.Keys("range", "cycle", "stability", "error", "lyapunov", "spread", "timing");
        bool On(string key) => keys.GetValueOrDefault(key)?.Flag ?? key is not ("lyapunov" or "spread" or "timing");
        return new SummarySettings(On("range"), On("cycle"), On("stability"), On("error"), On("lyapunov"))
        {
            Spread = On("spread"),
            Timing = On("timing"),
        };
    }

    private static double? Level(Entry? threshold)
    {
        if (threshold is { Number: < 0 })
        {
            throw threshold.Fault("must not be negative", "Give the size at which a population is lost.");
        }

        return threshold?.Number;
    }
}
