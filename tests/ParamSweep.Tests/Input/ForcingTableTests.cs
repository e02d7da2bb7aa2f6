using CsCheck;
using ParamSweep.Expressions;
using ParamSweep.Input;
using ParamSweep.Sweeps;

namespace ParamSweep.Tests.Input;

public sealed class ForcingTableTests : Scratch
{
    private const string Model = "equations.N = 'rain'\ninitial.N = 0\nforcing.file = 'w.csv'\n";

    [Theory]
    [InlineData("time,rain,site\n0,1,a\n1,NA,a\n4,9,a", "")]
    [InlineData("date;Rain\n2020-03-03;9\n2020-02-28;1", "")]
    [InlineData("t,what,mm\n0,rain,1\n0,wind,5\n4,rain,9\n4,rain,9", "")]
    [InlineData("day,Wet\n-1,-1\n4,9", "forcing.time = 'day'\nforcing.columns = { rain = 'Wet' }")]
    [InlineData("time,rain\n1900,1\n1904,9", "time.start = 1900", 1904)]
    [InlineData("date,rain\n2020-02-28,1\n2020-03-03,9", "time.start = 10", 14)]
    [InlineData("time,rain\n22,3\n25,9\n28,1", "forcing.repeat = 7\ntime.start = 7", 11)]
    public void A_table_gives_a_series_on_the_rows_clock(string table, string keys, double end = 4)
    {
        Sweep sweep = Load(table, $"{keys}\ntime.end = {end}");
        Assert.Equal([1, 3, 9], ValuesAt(sweep, 0, 1, 4));
        Assert.Equal([1, 3, 9], ValuesAt(SweepReader.Recall(sweep.Text, "result", []), 0, 1, 4));
    }

    [Theory]
    [InlineData("date,rain\n2020-01-01,0\n2020-01-21,20", "date,N\n2020-01-05,NA\n2020-01-11,1\n2020-01-13,2", "")]
    [InlineData("date,rain\n2020-01-01,0\n2020-01-21,20", "date,N\n2020-01-11,1\n2020-01-13,2", "time.start = 7")]
    [InlineData("time,rain\n1900,0\n1920,20", "time,N\n1910,1\n1912,2", "")]
    [InlineData("time,rain\n1900,0\n1920,20", "time,N\n1911,1\n1912,2", "time.start = 1910")]
    public void Readings_keep_in_step_with_observations(string table, string counts, string keys)
    {
        Save(counts, "counts.csv");
        Sweep sweep = Load(table, $"data.file = 'counts.csv'\n{keys}");
        Assert.Equal(2, sweep.Time.End);
        Assert.Equal([10, 12], ValuesAt(sweep, 0, 2));
        Assert.Equal([10, 12], ValuesAt(SweepReader.Recall(sweep.Text, "result", []), 0, 2));
    }

    [Theory]
    [InlineData("time,rain\n0,1\n3,2", "", "do not cover the run")]
    [InlineData("time,rain\n0,NA\n1,1\n4,2", "", "do not cover the run")]
    [InlineData("time,rain\n0,1\n4,2\n4,3", "", "another value for the same time")]
    [InlineData("time,rain\n0,1\n4,2", "forcing.repeat = 3", "overlap")]
    [InlineData("time,rain\n0,1\n4,2", "forcing.repeat = 4", "overlap")]
    [InlineData("time,rain\n0,1\n4,2", "forcing.repeat = 0", "above 0")]
    [InlineData("time,rain\n0,1\n1e-9,2", "forcing.repeat = 1e-8", "over 10,000,000 readings")]
    [InlineData("time,rain\n0,1e60\n4,2", "solver.precision = 'single'", "too large")]
    [InlineData("time,rain,k\n0,1,1\n4,2,1", "parameters.k = 1", "is also a column")]
    [InlineData("time,rain\n0,1\n4,2", "parameters.rain = 1", "already has a meaning")]
    [InlineData("time,rain\n0,1\n4,2", "parameters.rain = 1\nforcing.columns.rain = 'rain'", "already defined")]
    [InlineData("time,rain\n0,1\n4,2", "parameters.k = 'rain'", "depends on a state or on time")]
    [InlineData("time,rain\n0,NA\n4,", "", "has no readings")]
    [InlineData("date,rain\n2020-01-01,1\n2020-02-01,2", "data.file = 'counts.csv'", "cannot be put in step")]
    public void What_cannot_be_run_is_refused(string table, string keys, string cause)
    {
        Save("time,N\n0,1\n4,2", "counts.csv");
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(table, $"{keys}\ntime.end = 4")).Message);
    }

    [Fact]
    public void A_series_takes_the_place_of_a_models_parameter()
    {
        Save("time,x\n0,1\n1000,2", "w.csv");
        Sweep sweep = SweepReader.Load(
            Save("model = 'lotka-volterra'\nforcing = { file = 'w.csv', columns = { alpha = 'x' } }"), []);
        Assert.True(sweep.System.IsForced);
        Assert.Equal(sweep.Text, SweepReader.Recall(sweep.Text, "result", []).Text);
    }

    [Fact]
    public void Another_reading_makes_another_sweep() =>
        Assert.NotEqual(
            Load("time,rain\n0,1\n4,2", "time.end = 4").Text, Load("time,rain\n0,1\n4,3", "time.end = 4").Text);

    [Fact]
    public void A_smooth_series_meets_its_readings_with_no_corner_and_stays_between_them() =>
        Gen.Select(Gen.Select(Gen.Int[1, 30], Gen.Int[0, 4]).Array[3, 9], Gen.Bool).Holds(
            200,
            (readings, repeats) =>
            {
                double[] times = [.. readings.Select((_, i) => readings.Take(i).Sum(each => each.Item1) / 10.0)];
                double[] values = [.. readings.Select(each => (double)each.Item2)];
                double? period = repeats ? readings.Sum(each => each.Item1) / 10.0 : null;
                var series = new MeasuredSeries(0, times, values, Interpolation.Smooth, period);
                for (int i = 0; i < (repeats ? times.Length : times.Length - 1); i++)
                {
                    (double from, double to) = (values[i], values[(i + 1) % values.Length]);
                    double end = series.Times[i + 1];
                    Assert.Equal(to, series.At(end - 1e-10, 0), 1e-6);
                    Assert.InRange(
                        series.At(double.Lerp(times[i], end, 0.3), 0), Math.Min(from, to), Math.Max(from, to));
                    if (repeats || i < times.Length - 2)
                    {
                        Assert.Equal(series.At(end, 1), series.At(end - 1e-10, 1), 1e-5);
                    }
                }
            });

    private static IEnumerable<double> ValuesAt(Sweep sweep, params double[] times) =>
        times.Select(time => Math.Round(sweep.System.Series[0].At(time, 0), 9));

    private Sweep Load(string table, string keys)
    {
        Save(table, "w.csv");
        return SweepReader.Load(Save(Model + keys), []);
    }
}
