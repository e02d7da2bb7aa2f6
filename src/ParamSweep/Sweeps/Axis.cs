using System.Globalization;

namespace ParamSweep.Sweeps;

/// <summary>The values that one parameter or start takes.</summary>
internal sealed class Axis
{
    /// <summary>Axes up to this long are tabulated; longer ones are computed as they are needed.</summary>
    private const int LongestTable = 1 << 16;

    private readonly Func<long, double> compute;
    private Func<long, Axis>? finer;

    private Axis(long count, Func<long, double> compute)
    {
        (Count, this.compute) = (count, compute);
        Table = count <= LongestTable ? [.. Enumerable.Range(0, (int)count).Select(i => compute(i))] : null;
    }

    public long Count { get; }

    /// <summary>Every value, unless there are too many.</summary>
    public double[]? Table { get; }

    public (double Low, double High) Range { get; private init; }

    /// <summary>Whether the values are evenly spaced, as they are or in the logarithm, and not listed.</summary>
    public bool IsRange => finer is not null;

    /// <summary>Whether each row has a value of its own, from a design or a table.</summary>
    public bool IsScattered { get; private init; }

    public bool IsLog { get; private init; }

    public double Middle => this[Count / 2];

    public double this[long index] => Table is null ? compute(index) : Table[index];

    public static Axis Read(Entry entry)
    {
        if (entry.Value is List<double> list)
        {
            return list.Count > 0 && list.TrueForAll(double.IsFinite)
                ? new Axis(list.Count, i => list[(int)i]) { Range = (list.Min(), list.Max()) }
                : throw entry.Fault("needs a list of finite numbers", "Give at least one, as in [0.25, 0.5].");
        }

        Dictionary<string, Entry> keys = entry.Keys("from", "to", "count", "step", "scale");
        if (!keys.TryGetValue("from", out Entry? first) || !keys.TryGetValue("to", out Entry? last)
            || keys.ContainsKey("count") == keys.ContainsKey("step"))
        {
            throw entry.Fault("needs from, to, and either count or step", "Write { from = 0.2, to = 2, count = 100 }.");
        }

        (double from, double to) = (first.Number, last.Number);
        bool log = keys.GetValueOrDefault("scale")?.Choice<Scale>() == Scale.Log;
        if (log && (from <= 0 || to <= 0 || keys.ContainsKey("step")))
        {
            throw entry.Fault("is logarithmic, so it needs positive ends and a count",
                "Write { from = 0.01, to = 1, count = 50, scale = \"log\" }.");
        }

        double intervals = keys.TryGetValue("step", out Entry? step)
            ? Intervals(entry, from, to, step.Number)
            : keys["count"].Count(9e15) - 1;
        return Spaced(from, to, intervals, (long)intervals, log);
    }

    /// <summary>The same range with each interval halved so many times.</summary>
    public Axis Halved(int times) => finer!(1L << times);

    /// <param name="intervals">How many lie between the ends, of which the first <paramref name="taken"/> are.</param>
    private static Axis Spaced(double from, double to, double intervals, long taken, bool log)
    {
        (double low, double high) = (Math.Min(from, to), Math.Max(from, to));
        return new Axis(taken + 1, i => i == 0 ? from : i == intervals ? to : Math.Clamp(Between(i), low, high))
        {
            Range = (low, high),
            IsLog = log,
            finer = factor => Spaced(from, to, intervals * factor, (long)Math.Min((double)taken * factor, 4e18), log),
        };

        // Rounding to 15 digits of the axis's size gives 0.75 where the sum gives 0.7500000000000001.
        double Between(long i) => log
            ? Tidy(Math.Pow(10, double.Lerp(Math.Log10(from), Math.Log10(to), i / intervals)), 0)
            : Tidy(from + (to - from) * i / intervals, Math.Abs(from));
    }

    private static double Intervals(Entry entry, double from, double to, double step)
    {
        double intervals = from == to ? 0 : (to - from) / (to < from ? -Math.Abs(step) : step);
        double slack = 1e-14 * Math.Max(Math.Abs(from), Math.Abs(to)) / Math.Abs(step);
        return step == 0 || intervals < 0
            ? throw entry.Fault("is an empty range", "Give a step that leads from 'from' to 'to'.")
            : intervals > 9e15 ? throw entry.Fault("has too many values", "Give a longer step.")
            : Math.Abs(intervals - Math.Round(intervals)) <= slack ? Math.Round(intervals) : intervals;
    }

    private static double Tidy(double value, double start)
    {
        double size = Math.Max(Math.Abs(value), start);
        int decimals = size == 0 ? 0 : 14 - (int)Math.Floor(Math.Log10(size));
        return decimals is >= 0 and <= 22
            ? Math.Round(value * Math.Pow(10, decimals)) / Math.Pow(10, decimals) + 0.0
            : double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    private enum Scale
    {
        Linear,
        Log,
    }
}
