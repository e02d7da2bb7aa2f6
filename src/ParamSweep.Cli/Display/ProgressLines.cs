namespace ParamSweep.Cli.Display;

/// <summary>Progress as plain lines for a log: often at first, then more rarely.</summary>
internal sealed class ProgressLines(TextWriter log) : IProgress<RunProgress>
{
    private const double ShortestPauseSeconds = 1;
    private const double LongestPauseSeconds = 60;

    private double dueSeconds;

    public void Report(RunProgress value)
    {
        double now = value.Elapsed.TotalSeconds;
        if (dueSeconds == 0)
        {
            // One batch, which also paid for warming up, gives no rate worth printing.
            log.WriteLine($"Solving {Figures.Rows(value.Total)}");
            dueSeconds = ShortestPauseSeconds;
        }
        else if (now >= dueSeconds && value.Done < value.Total)
        {
            log.WriteLine(
                $"{Figures.Share(value.Done, value.Total),6}  {Figures.Rows(value.Done)}, {Figures.Pace(value)}");
            dueSeconds = now + Math.Clamp(now / 2, ShortestPauseSeconds, LongestPauseSeconds);
        }
    }
}
