namespace ParamSweep.Runs;

/// <summary>Chooses how many rows a worker takes next. A row's values never depend on the choice.</summary>
internal sealed class BatchSizes
{
    /// <summary>Early batches aim to take this long, which keeps a progress bar moving.</summary>
    private const double LivelySeconds = 0.2;

    /// <summary>Later ones take this share of the time so far, so that a long run makes few row groups.</summary>
    private const double ShareOfElapsed = 0.02;

    /// <summary>Evening out the workers' ends more finely than this gains less than the extra batches cost.</summary>
    private const double ShortestSeconds = 0.01;

    /// <summary>A small batch says little about the rows after it, so sizes grow by at most this factor.</summary>
    private const int FastestGrowth = 8;

    /// <summary>All workers' batches together hold at most this many values (64 MB), however many cores.</summary>
    private const int MostValues = 8 << 20;

    private readonly int smallest;

    public BatchSizes(long rows, int columns, int threads, int smallest, int largest)
    {
        this.smallest = smallest;
        Workers = (int)Math.Clamp(((rows - 1) / smallest) + 1, 1, threads);
        double share = Math.Min((double)rows / Workers, (double)MostValues / Workers / Math.Max(1, columns));
        Capacity = (int)Math.Min(rows, Whole(Math.Min(share, largest)));
    }

    /// <summary>How many workers the rows can keep busy.</summary>
    public int Workers { get; }

    /// <summary>No batch is larger than this.</summary>
    public int Capacity { get; }

    /// <param name="remaining">Rows that no worker has taken.</param>
    /// <param name="lastRows">The size of this worker's last batch, or 0 before its first.</param>
    /// <param name="lastTime">How long that batch took.</param>
    /// <param name="elapsed">How long the run has taken so far.</param>
    public int Next(long remaining, int lastRows, TimeSpan lastTime, TimeSpan elapsed)
    {
        double rate = lastRows / Math.Max(lastTime.TotalSeconds, 1.0 / TimeSpan.TicksPerSecond);
        double byTime = rate * Math.Max(LivelySeconds, ShareOfElapsed * elapsed.TotalSeconds);

        // Taking half of a fair share leaves work for the others, should these rows turn out to be slow.
        double byShare = Workers == 1 ? remaining : Math.Max(remaining / (2.0 * Workers), rate * ShortestSeconds);
        double wanted = Math.Min(Math.Min(byTime, byShare), (double)lastRows * FastestGrowth);
        return (int)Math.Min(Math.Min(Whole(wanted), Capacity), remaining);
    }

    /// <summary>Rounds down to a multiple of the smallest batch, which leaves no lane of the device idle.</summary>
    private long Whole(double rows) => Math.Max(1, (long)(rows / smallest)) * smallest;
}
