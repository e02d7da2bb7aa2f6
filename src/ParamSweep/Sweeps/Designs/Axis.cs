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

    /// <summary>The significant digits that a value on a grid is rounded to.</summary>
    private const int Digits = 15;

    /// <summary>The greatest power of ten that a double holds exactly.</summary>
    private const int GreatestExactPower = 22;

    /// <summary>Keeps the count of a refined axis within a 64-bit integer.</summary>
    private const double MostIntervals = 4e18;

    private readonly Func<long, double> compute;

    /// <summary>Gives the same range with each interval cut into so many.</summary>
    private Func<long, Axis>? finer;

    /// <summary>The inverse of a scattered axis's cumulative distribution.</summary>
    private Func<double, double>? quantile;

    private Axis(long count, Func<long, double> compute)
    {
        Count = count;
        this.compute = compute;
        Table = count <= LongestTable ? [.. Enumerable.Range(0, (int)count).Select(i => compute(i))] : null;
    }

    public long Count { get; }

    /// <summary>Every value, unless there are too many.</summary>
    public double[]? Table { get; }

    public (double Low, double High) Range { get; private init; }

    /// <summary>Whether the values are evenly spaced, as they are or in the logarithm, and not listed.</summary>
    public bool IsRange => finer is not null;

    /// <summary>Whether each row has a value of its own, from a design or a table.</summary>
    public bool IsScattered => quantile is not null;

    /// <summary>Whether the spread is a bell curve, with no bounds of the user's.</summary>
    public bool IsDrawn { get; private init; }

    public bool IsLog { get; private init; }

    public double Middle => this[Count / 2];

    public double this[long index] => Table is null ? compute(index) : Table[index];

    public static Axis Listed(List<double> list) =>
        new(list.Count, i => list[(int)i]) { Range = (list.Min(), list.Max()) };

    /// <param name="intervals">How many steps lie between the ends, which need not be a whole number.</param>
    /// <param name="taken">How many of those steps are taken.</param>
    public static Axis Spaced(double from, double to, double intervals, long taken, bool log)
    {
        double low = Math.Min(from, to);
        double high = Math.Max(from, to);
        return new Axis(taken + 1, Value) { Range = (low, high), IsLog = log, finer = Finer };

        double Value(long i)
        {
            if (i == 0)
            {
                return from;
            }

            if (i == intervals)
            {
                return to;
            }

            double value = log
                ? Rounded(Math.Pow(10, double.Lerp(Math.Log10(from), Math.Log10(to), i / intervals)), 0)
                : Rounded(from + (to - from) * i / intervals, Math.Abs(from));
            return Math.Clamp(value, low, high);
        }

        Axis Finer(long factor) =>
            Spaced(from, to, intervals * factor, (long)Math.Min((double)taken * factor, MostIntervals), log);
    }

    public static Axis Uniform(double from, double to, bool log) => Scattered(log, drawn: false, share =>
    {
        double value = log ? from * Math.Pow(to / from, share) : from + (to - from) * share;
        return Math.Clamp(value, Math.Min(from, to), Math.Max(from, to));
    });

    /// <param name="log">Whether it is the logarithm that is normal.</param>
    public static Axis Bell(double mean, double deviation, bool log) => Scattered(log, drawn: true, share =>
    {
        double value = Normal.InvCDF(mean, deviation, Math.Clamp(share, Tail, 1 - Tail));
        return log ? Math.Exp(value) : value;
    });

    /// <summary>The value that a share of a scattered axis's points lie before.</summary>
    public double At(double share) => quantile!(share);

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

    private static Axis Scattered(bool log, bool drawn, Func<double, double> quantile) => new(1, _ => quantile(0.5))
    {
        Range = (Math.Min(quantile(0), quantile(1)), Math.Max(quantile(0), quantile(1))),
        IsLog = log,
        IsDrawn = drawn,
        quantile = quantile,
    };

    /// <summary>Rounds away the error of a sum, which gives 0.7500000000000001 where the user means 0.75.</summary>
    /// <param name="leastSize">Digits are counted from this, if it is larger than the value.</param>
    private static double Rounded(double value, double leastSize)
    {
        double size = Math.Max(Math.Abs(value), leastSize);
        int decimals = size == 0 ? 0 : Digits - 1 - (int)Math.Floor(Math.Log10(size));
        if (decimals is < 0 or > GreatestExactPower)
        {
            string text = value.ToString($"G{Digits}", CultureInfo.InvariantCulture);
            return double.Parse(text, CultureInfo.InvariantCulture);
        }

        // Adding zero turns -0 into 0.
        double scale = Math.Pow(10, decimals);
        return Math.Round(value * scale) / scale + 0.0;
    }
}
