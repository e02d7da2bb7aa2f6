namespace ParamSweep.Cli.Display;

/// <summary>Progress for a program to show: lines that begin with <c>progress:</c>, at a steady pace.</summary>
internal sealed class ProgressRecords(TextWriter log) : IProgress<RunProgress>
{
    private const double PauseSeconds = 0.25;

    private double dueSeconds = PauseSeconds;

    public void Report(RunProgress value)
    {
        double now = value.Elapsed.TotalSeconds;
        if (now >= dueSeconds && value.Done < value.Total)
        {
            string share = Figures.Share(value.Done, value.Total);
            log.WriteLine($"progress: {share} of {Figures.Rows(value.Total)}, {Figures.Pace(value)}");
            dueSeconds = now + PauseSeconds;
        }
    }
}
