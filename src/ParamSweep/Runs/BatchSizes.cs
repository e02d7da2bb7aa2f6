namespace ParamSweep.Runs;

/// <summary>Chooses how many rows a worker takes next. A row's values never depend on the choice.</summary>
/// <param name="smallest">The fewest rows that leave no lane of the device idle.</param>
/// <param name="capacity">The most rows that the worker can hold.</param>
internal sealed class BatchSizes(int smallest, int capacity)
{
    /// <summary>Early batches aim to take this long, which keeps a progress bar moving.</summary>
    private const double LivelySeconds = 0.2;

    /// <summary>Later ones take this share of the time so far, so that a long run makes few row groups.</summary>
    private const double ShareOfElapsed = 0.02;

    /// <summary>A batch is the least work that a failure can lose, so none aims to take longer than this.</summary>
    private const double LongestSeconds = 1.5;

    /// <summary>Evening out the workers' ends more finely than this gains less than the extra batches cost.</summary>
    private const double ShortestSeconds = 0.01;

    /// <summary>A small batch says little about the rows after it, so sizes grow by at most this factor.</summary>
    private const int FastestGrowth = 8;

    private int lastRows;
    private double rate;

    public void Took(int rows, TimeSpan time)
    {
        lastRows = rows;
        rate = rows / Math.Max(time.TotalSeconds, 1.0 / TimeSpan.TicksPerSecond);
    }

    /// <param name="remaining">Rows that no worker has taken.</param>
    /// <param name="elapsed">How long the run has taken so far.</param>
    public int Next(long remaining, int workers, TimeSpan elapsed)
    {
        double byTime = rate * Math.Clamp(ShareOfElapsed * elapsed.TotalSeconds, LivelySeconds, LongestSeconds);

        // Taking half of a fair share leaves work for the others, should these rows turn out to be slow.
        double byShare = workers == 1 ? remaining : Math.Max(remaining / (2.0 * workers), rate * ShortestSeconds);
        double wanted = Math.Min(Math.Min(byTime, byShare), Math.Min((double)lastRows * FastestGrowth, capacity));
        long inWholeLanes = Math.Max(1, (long)(wanted / smallest)) * smallest;
        return (int)Math.Min(inWholeLanes, Math.Min(capacity, remaining));
    }
}
