using System.Globalization;
using MathNet.Numerics.Distributions;

namespace ParamSweep.Sweeps.Designs;

/// <summary>The values that one parameter or start takes: those of a grid, or a spread for scattered points.</summary>
internal sealed class Axis
{
    /// <summary>Axes up to this long are tabulated; longer ones are computed as they are needed.</summary>
    private const int LongestTable = 1 << 16;

    /// <summary>A draw lies no farther into a tail than this share, which is 6.3 standard deviations.</summary>
    private const double Tail = 1.0 / (1L << 33);

    private readonly Func<long, double> compute;
    private Func<long, Axis>? finer;
    private Func<double, double>? spread;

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
    public bool IsScattered => spread is not null;

    /// <summary>Whether the spread is a bell curve, with no bounds of the user's.</summary>
    public bool IsDrawn { get; private init; }

    public bool IsLog { get; private init; }

    public double Middle => this[Count / 2];

    public double this[long index] => Table is null ? compute(index) : Table[index];

    public static Axis Listed(List<double> list) =>
        new(list.Count, i => list[(int)i]) { Range = (list.Min(), list.Max()) };

    /// <param name="intervals">How many lie between the ends, of which the first <paramref name="taken"/> are.</param>
    public static Axis Spaced(double from, double to, double intervals, long taken, bool log)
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

    public static Axis Uniform(double from, double to, bool log) => Scattered(log, drawn: false, share => Math.Clamp(
        log ? from * Math.Pow(to / from, share) : from + (to - from) * share, Math.Min(from, to), Math.Max(from, to)));

    /// <param name="log">Whether it is the logarithm that is normal.</param>
    public static Axis Bell(double mean, double deviation, bool log) => Scattered(log, drawn: true, share =>
        Normal.InvCDF(mean, deviation, Math.Clamp(share, Tail, 1 - Tail)) is var value && log
            ? Math.Exp(value)
            : value);

    /// <summary>The value that a share of a scattered axis's points lie before.</summary>
    public double At(double share) => spread!(share);

    /// <summary>The axis as a design samples it: all of a range, or each value of a list equally often.</summary>
    public Axis Scattered()
    {
        if (IsScattered)
        {
            return this;
        }

        return IsRange
            ? Uniform(Range.Low, Range.High, IsLog)
            : Scattered(log: false, drawn: false, share => this[Math.Min((long)(share * Count), Count - 1)]);
    }

    /// <summary>The same range with each interval halved so many times.</summary>
    public Axis Halved(int times) => finer!(1L << times);

    private static Axis Scattered(bool log, bool drawn, Func<double, double> spread) => new(1, _ => spread(0.5))
    {
        Range = (Math.Min(spread(0), spread(1)), Math.Max(spread(0), spread(1))),
        IsLog = log,
        IsDrawn = drawn,
        spread = spread,
    };

    private static double Tidy(double value, double start)
    {
        double size = Math.Max(Math.Abs(value), start);
        int decimals = size == 0 ? 0 : 14 - (int)Math.Floor(Math.Log10(size));
        return decimals is >= 0 and <= 22
            ? Math.Round(value * Math.Pow(10, decimals)) / Math.Pow(10, decimals) + 0.0
            : double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }
}
