using ParamSweep.Cli.Display;
using ParamSweep.Input;
using ParamSweep.Kernels;
using ParamSweep.Results;
using ParamSweep.Runs;

namespace ParamSweep.Cli.Tests;

public class DisplayTests : CommandTest
{
    [Theory]
    [InlineData(0, "0.0%")]
    [InlineData(1, "<0.1%")]
    [InlineData(250_000, "25.0%")]
    [InlineData(999_999, ">99.9%")]
    [InlineData(1_000_000, "100.0%")]
    public void A_share_hides_no_row(long count, string expected) =>
        Assert.Equal(expected, Figures.Share(count, 1_000_000));

    [Fact]
    public void Progress_lines_give_the_rate_and_time_left_without_flooding_a_log()
    {
        using var log = new StringWriter();
        var lines = new ProgressLines(log);
        for (int tenth = 1; tenth <= 1000; tenth++)
        {
            lines.Report(new RunProgress(tenth * 100, 100_000, TimeSpan.FromMilliseconds(tenth * 100)));
        }

        Assert.Contains("1.0%  1,000 rows, 1,000 rows/s, 1 min 39 s left", log.ToString());
        Assert.InRange(log.ToString().Count(letter => letter == '\n'), 5, 20);
    }

    [Fact]
    public void Every_failure_has_advice_and_failed_rows_are_not_also_called_coarse()
    {
        var failures = Enum.GetValues<Failure>();
        var batch = new ResultBatch([new Column("step_error")], failures.Length) { Count = failures.Length };
        failures.CopyTo(batch.Failures, 0);
        Array.Fill(batch.Values[0], 0.002);
        var tally = new Tally(batch.Columns);
        tally.Add(batch);

        using var log = new StringWriter();
        var sweep = SweepReader.Parse(Decay, "decay");
        Advice.OnFailures(sweep, tally, log);
        Advice.OnDoubts(sweep, tally, log);

        Assert.Equal(failures.Length - 1, log.ToString().Split('\n').Count(line => line.Contains("1 row failed")));
        Assert.Contains("step_error is above 0.001 in 1 row.", log.ToString());
    }
}
