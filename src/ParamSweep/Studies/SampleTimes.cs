using System.Globalization;
using ParamSweep.Input;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Studies;

/// <summary>The times at which a trajectory is reported. They ascend, and lie within the sweep's own.</summary>
internal static class SampleTimes
{
    private const int MostTimes = 10_000_000;
    private const int DefaultCount = 1001;

    public static double[] Default(double end) =>
        Parse(string.Create(CultureInfo.InvariantCulture, $"0:{end}:{DefaultCount}"), new TimeSettings(end));

    /// <param name="text">One time, a list, from:to:count, or @ and a file that holds a list.</param>
    public static double[] Parse(string text, TimeSettings run)
    {
        double end = run.OnClock(run.End);
        var place = new SourceLine($"--times {text}");
        object value = Setting.Value(text is ['@', .. var path] ? Listed(path, place) : text, place);
        if (value is double time)
        {
            value = new List<double> { time };
        }

        Axis axis = AxisReader.Read(new Entry("--times", value, place), scattered: false);
        if (!(axis.Range.Low >= run.Start && axis.Range.High <= end && axis.Count <= MostTimes))
        {
            throw OutOfRange(run, place);
        }

        // Rounding must not carry a time inside a range beyond the range's end.
        return [.. Enumerable.Range(0, (int)axis.Count).Select(i => Math.Clamp(axis[i], run.Start, end)).Order()];
    }

    /// <summary>Times on the user's clock, in order, as times since the start.</summary>
    public static double[] Elapsed(IEnumerable<double> times, TimeSettings run) =>
        [.. Sort(times, run).Select(time => Math.Clamp(Clock.Elapsed(run.Start, time), 0, run.End))];

    /// <summary>A file's times, as the list that a command line would give.</summary>
    private static string Listed(string path, SourceLine place)
    {
        string[] times = TextFile.Read(path, place, []).Split([' ', '\t', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return times.Length > 0 && !times.Any(time => time.Contains(','))
            ? string.Join(',', times)
            : throw new InputException("This is not a list of times.", "Give one a line, with no commas.", place);
    }

    private static double[] Sort(IEnumerable<double> times, TimeSettings run)
    {
        double end = run.OnClock(run.End);
        double[] sorted = [.. times.Take(MostTimes + 1).Order()];
        if (sorted.Length > MostTimes || !sorted.All(time => time >= run.Start && time <= end))
        {
            throw OutOfRange(run, null);
        }

        return sorted.Length > 0 ? sorted : throw new InputException("No times were given.", "Give one or more.");
    }

    private static InputException OutOfRange(TimeSettings run, SourceLine? place) => new(
        $"Times must lie from {run.Start} to the end, {run.OnClock(run.End)}, and number at most {MostTimes:N0}.",
        "For later ones, add --set time.end=T.", place);
}
