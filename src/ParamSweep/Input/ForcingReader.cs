using ParamSweep.Expressions;
using ParamSweep.Input.Tables;
using ParamSweep.Sweeps;

namespace ParamSweep.Input;

/// <summary>Checks the [forcing] table, and makes its series.</summary>
internal sealed class ForcingReader
{
    /// <summary>Single precision tells no more readings apart in a row than about this many.</summary>
    private const double SingleReadings = 1e5;

    /// <summary>Times that differ by this share of a period, or of the run, differ only by rounding.</summary>
    private const double Rounding = 1e-12;

    private readonly SweepDocument document;
    private readonly Interpolation between;
    private readonly Entry? repeat;
    private readonly List<Entry> readings;
    private readonly List<MeasuredSeries> all = [];

    /// <summary>Puts the readings in place of their file, so that the sweep stands alone.</summary>
    /// <param name="detached">Whether the sweep is a result's, and may open no file.</param>
    public ForcingReader(SweepDocument document, bool detached)
    {
        this.document = document;
        Entry table = document["forcing"];
        Dictionary<string, Entry> keys = table.Keys([.. TimedTable.Keys, "between", "repeat", "readings"]);
        between = keys.GetValueOrDefault("between")?.Choice<Interpolation>() ?? Interpolation.Linear;
        repeat = keys.GetValueOrDefault("repeat");
        if (!detached && keys.ContainsKey("file"))
        {
            keys["readings"] = ForcingFile.Read(document, keys);
            table.Table.RemoveAll(entry => entry.Key is not ("between" or "repeat"));
            table.Table.Add(keys["readings"]);
        }

        readings = keys.GetValueOrDefault("readings")?.Table ?? [];
        if (keys.Count > 0 && readings.Count == 0)
        {
            throw table.Fault("has no readings", "Add file = \"weather.csv\", with a number in some cell.");
        }

        if (readings.Count > Limits.Series)
        {
            throw table.Fault($"has over {Limits.Series} series", "Combine some of them in the table.");
        }

        readings.Sort((a, b) => string.CompareOrdinal(a.Key, b.Key));
        readings.ForEach(ReplaceModelsParameter);
    }

    /// <summary>Puts each series on the clock of a row, and lets formulas use it by name.</summary>
    public void Define(NameResolver names, TimeSettings time, Precision precision)
    {
        foreach (Entry entry in readings)
        {
            (double[] times, double[] values) = Lists(entry);
            times = Array.ConvertAll(times, reading => Clock.Elapsed(time.Start, reading));
            MeasuredSeries series = repeat is null
                ? Covering(entry, all.Count, times, values, time)
                : Repeating(entry, all.Count, times, values, time);
            RefuseExtremes(entry, series, time, precision);
            names.AddSeries(entry, series);
            all.Add(series);
        }
    }

    /// <summary>The series that have an effect, once every formula is read. The user is warned of the others.</summary>
    public MeasuredSeries[] Used(NameUses uses)
    {
        HashSet<string> needed = uses.Needed();
        foreach (Entry idle in readings.Where(entry => !needed.Contains(entry.Key)))
        {
            document.Warnings.Add($"{idle.Place}: nothing depends on the series '{idle.Key}'.");
        }

        return [.. all.Where(series => needed.Contains(readings[series.Position].Key))];
    }

    private static (double[] Times, double[] Values) Lists(Entry entry)
    {
        Dictionary<string, Entry> keys = entry.Keys("times", "values");
        return keys.GetValueOrDefault("times")?.Value is List<double> { Count: > 0 and <= Limits.Readings } times
            && keys.GetValueOrDefault("values")?.Value is List<double> values && values.Count == times.Count
            && times.Concat(values).All(double.IsFinite) && times.SequenceEqual(times.Distinct().Order())
            ? ([.. times], [.. values])
            : throw entry.Fault("needs as many values as times, which ascend", "Give one number for each time.");
    }

    private static void RefuseExtremes(Entry entry, MeasuredSeries series, TimeSettings time, Precision precision)
    {
        bool isSingle = precision == Precision.Single;
        (int firstPiece, double firstLaps) = series.Locate(0);
        (int lastPiece, double lastLaps) = series.Locate(time.End);
        double most = isSingle ? SingleReadings : Limits.Occurrences;
        if (!((lastLaps - firstLaps) * series.PieceCount + lastPiece - firstPiece <= most))
        {
            throw entry.Fault(
                $"would have a row meet over {most:N0} readings",
                isSingle ? "Use double precision, or thin them." : "Thin them, or shorten the run.");
        }

        double largest = isSingle ? float.MaxValue : double.MaxValue;
        if (!series.Coefficients.SelectMany(power => power).All(coefficient => Math.Abs(coefficient) <= largest))
        {
            throw entry.Fault("is too large, or changes too fast, for the precision", "Give it in other units.");
        }
    }

    /// <summary>How many equal stretches a period falls into, as when one year's readings are given twice.</summary>
    private static int Copies(double[] times, double[] values, double period)
    {
        for (int copies = times.Length; copies > 1; copies--)
        {
            int length = times.Length / copies;
            double shift = period / copies;
            bool Recurs(int i) => values[i + length] == values[i]
                && Math.Abs(times[i + length] - times[i] - shift) <= Rounding * period;
            if (times.Length % copies == 0 && Enumerable.Range(0, times.Length - length).All(Recurs))
            {
                return copies;
            }
        }

        return 1;
    }

    /// <summary>A series overrides a parameter of the model that the sweep builds on, as any other key would.</summary>
    private void ReplaceModelsParameter(Entry series)
    {
        Entry? parameter = document["parameters"].Table.Find(entry => document.Names.Equals(entry.Key, series.Key));
        bool areInFiles = parameter?.Place.Line > 0 && series.Place.Line > 0;
        if (areInFiles && parameter!.Place.File != series.Place.File && !parameter.IsSwept)
        {
            document["parameters"].Table.Remove(parameter);
            document.Values.RemoveAll(value => ReferenceEquals(value.Entry, parameter));
        }
    }

    private MeasuredSeries Covering(Entry entry, int position, double[] times, double[] values, TimeSettings time)
    {
        double slack = Rounding * time.End;
        if (times[0] > slack || times[^1] < time.End - slack)
        {
            throw entry.Fault(
                $"has readings from {time.OnClock(times[0])} to {time.OnClock(times[^1])}, which do not cover the run, "
                    + $"from {time.Start} to {time.OnClock(time.End)}",
                "Keep time.start and time.end within them, or give their period, as in repeat = 365.");
        }

        return new MeasuredSeries(position, times, values, between, period: null);
    }

    private MeasuredSeries Repeating(Entry entry, int position, double[] times, double[] values, TimeSettings run)
    {
        double period = repeat!.Positive;
        double excess = times[^1] - times[0] - period;
        bool closes = Math.Abs(excess) <= Rounding * period;
        if (closes ? values[^1] != values[0] : excess > 0)
        {
            throw repeat.Fault(
                $"is {period}, but '{entry.Key}' has readings from {run.OnClock(times[0])} to "
                    + $"{run.OnClock(times[^1])}, so two periods would overlap and disagree",
                "Give the readings of one period. Its end may be left out, since it is the start of the next.");
        }

        int count = closes ? times.Length - 1 : times.Length;
        int copies = Copies(times[..count], values[..count], period);
        count /= copies;
        period /= copies;

        // The first period is made the one in which the row starts, which keeps the times small.
        double shift = Math.Ceiling(times[0] / period) * period;
        double[] early = [.. times[..count].Select(time => TimedTable.Elapsed(shift, time))];
        return new MeasuredSeries(position, early, values[..count], between, period);
    }
}
