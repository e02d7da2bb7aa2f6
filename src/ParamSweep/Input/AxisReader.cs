using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Input;

/// <summary>Checks a parameter or start that is swept: a list, a range, a distribution or a table's column.</summary>
internal static class AxisReader
{
    /// <summary>A double holds every whole number up to about this.</summary>
    private const double MostValues = 9e15;

    /// <summary>A range ends on a step if it misses one by only this share of its ends, which is rounding.</summary>
    private const double Rounding = 1e-14;

    private enum Scale
    {
        Linear,
        Log,
    }

    private enum Distribution
    {
        Normal,
        LogNormal,
    }

    /// <param name="scattered">Whether a design samples the ranges.</param>
    public static Axis Read(Entry entry, bool scattered)
    {
        if (entry.Value is List<double> list)
        {
            return list.Count > 0 && list.TrueForAll(double.IsFinite)
                ? Axis.Listed(list)
                : throw entry.Fault("needs a list of finite numbers", "Give at least one, as in [0.25, 0.5].");
        }

        Dictionary<string, Entry> keys = entry.Keys(
            "from", "to", "count", "step", "scale", "column", "distribution", "mean", "sd", "meanlog", "sdlog");
        bool isDistribution = keys.Keys.Any(key => key is "distribution" or "mean" or "sd" or "meanlog" or "sdlog");
        if (!isDistribution)
        {
            return Range(entry, keys, scattered || keys.ContainsKey("column"));
        }

        if (!scattered)
        {
            throw entry.Fault(
                "is a distribution, which a grid cannot sample", "Add [sampling] with a design and a count.");
        }

        return Normal(entry, keys);
    }

    private static Axis Normal(Entry entry, Dictionary<string, Entry> keys)
    {
        bool log = keys.Remove("distribution", out Entry? name)
            ? name.Choice<Distribution>() == Distribution.LogNormal
            : keys.ContainsKey("meanlog");
        Entry? mean = keys.GetValueOrDefault(log ? "meanlog" : "mean");
        Entry? deviation = keys.GetValueOrDefault(log ? "sdlog" : "sd");
        if (mean is null || deviation is null || keys.Count != 2)
        {
            throw entry.Fault("is not a whole distribution",
                "Write { mean = 1, sd = 0.1 }, or for a log-normal { meanlog = 0, sdlog = 0.3 }.");
        }

        return Axis.Bell(mean.Number, deviation.Positive, log);
    }

    private static Axis Range(Entry entry, Dictionary<string, Entry> keys, bool scattered)
    {
        if (!keys.TryGetValue("from", out Entry? first) || !keys.TryGetValue("to", out Entry? last)
            || (!scattered && keys.ContainsKey("count") == keys.ContainsKey("step")))
        {
            throw keys.ContainsKey("column")
                ? entry.Fault("names a column, and there is no table", "Add table = \"points.csv\" under [sampling].")
                : entry.Fault("needs from, to, and either count or step", "Write { from = 0.2, to = 2, count = 100 }.");
        }

        double from = first.Number;
        double to = last.Number;
        bool log = keys.GetValueOrDefault("scale")?.Choice<Scale>() == Scale.Log;
        if (log && (from <= 0 || to <= 0 || keys.ContainsKey("step")))
        {
            throw entry.Fault("is logarithmic, so it needs positive ends and a count",
                "Write { from = 0.01, to = 1, count = 50, scale = \"log\" }.");
        }

        if (!double.IsFinite(log ? to / from : to - from))
        {
            throw entry.Fault(
                "is too wide a range", $"Keep the {(log ? "ratio" : "difference")} of its ends below 1.7e308.");
        }

        // A range of one value holds a parameter still under any design.
        if (scattered && keys.GetValueOrDefault("count")?.Value is not 1.0)
        {
            return Axis.Uniform(from, to, log);
        }

        double intervals = keys.TryGetValue("step", out Entry? step)
            ? Intervals(entry, from, to, step.Number)
            : keys["count"].Count(MostValues) - 1;
        return Axis.Spaced(from, to, intervals, (long)intervals, log);
    }

    private static double Intervals(Entry entry, double from, double to, double step)
    {
        double signedStep = to < from ? -Math.Abs(step) : step;
        double intervals = from == to ? 0 : (to - from) / signedStep;
        if (step == 0 || intervals < 0)
        {
            throw entry.Fault("is an empty range", "Give a step that leads from 'from' to 'to'.");
        }

        if (intervals > MostValues)
        {
            throw entry.Fault("has too many values: the most is 9e15", "Give a longer step.");
        }

        double slack = Rounding * Math.Max(Math.Abs(from), Math.Abs(to)) / Math.Abs(step);
        double whole = Math.Round(intervals);
        return Math.Abs(intervals - whole) <= slack ? whole : intervals;
    }
}
