using ParamSweep.Sweeps;

namespace ParamSweep.Input;

/// <summary>Checks the [time], [solver], [extinction] and [summaries] tables.</summary>
internal static class SettingsReader
{
    /// <summary>Steps are counted in 32 bits in single precision, and a row of this many takes minutes.</summary>
    private const double MostSteps = 2e9;

    /// <param name="lastObserved">The time of the last observation, if there are any.</param>
    public static TimeSettings Time(Entry table, double? lastObserved)
    {
        Dictionary<string, Entry> keys = table.Keys("end", "transient", "until");
        double end = keys.GetValueOrDefault("end")?.Positive ?? (lastObserved > 0 ? lastObserved : null)
            ?? throw table.Fault("has no end", "Add a [time] table with, say, end = 50.");
        if (end < lastObserved)
        {
            throw keys["end"].Fault(
                $"is before the last observation, at {lastObserved}", "Give an end no earlier than that.");
        }

        Entry? transient = keys.GetValueOrDefault("transient");
        Until until = keys.GetValueOrDefault("until")?.Choice<Until>() ?? Until.End;
        return transient is null || (transient.Number >= 0 && transient.Number < end)
            ? new TimeSettings(end, transient?.Number ?? 0) { Until = until }
            : throw transient.Fault(
                $"must be at least 0 and before the end, {end}", "Shorten it, or give a later end.");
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
        Dictionary<string, Entry> keys = table.Keys("range", "cycle", "stability", "error", "lyapunov");
        bool On(string key) => keys.GetValueOrDefault(key)?.Flag ?? key != "lyapunov";
        return new SummarySettings(On("range"), On("cycle"), On("stability"), On("error"), On("lyapunov"));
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
