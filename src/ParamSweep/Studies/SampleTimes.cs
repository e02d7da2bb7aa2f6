using System.Globalization;
using ParamSweep.Input;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Studies;

/// <summary>The times at which a trajectory is reported. They ascend, and lie from 0 to the sweep's end.</summary>
internal static class SampleTimes
{
    private const int MostTimes = 10_000_000;
    private const int DefaultCount = 1001;

    public static double[] Default(double end) =>
        Parse(string.Create(CultureInfo.InvariantCulture, $"0:{end}:{DefaultCount}"), end);

    /// <param name="text">One time, a list, or from:to:count.</param>
    public static double[] Parse(string text, double end)
    {
        var place = new SourceLine($"--times {text}");
        object value = Setting.Value(text, place);
        if (value is double time)
        {
            value = new List<double> { time };
        }

        Axis axis = AxisReader.Read(new Entry("--times", value, place), scattered: false);
        if (!(axis.Range.Low >= 0 && axis.Range.High <= end && axis.Count <= MostTimes))
        {
            throw OutOfRange(end, place);
        }

        // Rounding must not carry a time inside a range beyond the range's end.
        return [.. Enumerable.Range(0, (int)axis.Count).Select(i => Math.Clamp(axis[i], 0, end)).Order()];
    }

    public static double[] Sort(IEnumerable<double> times, double end)
    {
        double[] sorted = [.. times.Take(MostTimes + 1).Order()];
        if (sorted.Length > MostTimes || !sorted.All(time => time >= 0 && time <= end))
        {
            throw OutOfRange(end, null);
        }

        return sorted.Length > 0 ? sorted : throw new InputException("No times were given.", "Give one or more.");
    }

    private static InputException OutOfRange(double end, SourceLine? place) => new(
        $"Times must lie from 0 to the end, {end}, and number at most {MostTimes:N0}.",
        "For later ones, add --set time.end=T.", place);
}
