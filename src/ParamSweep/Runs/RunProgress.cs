namespace ParamSweep;

/// <summary>How far a run has come.</summary>
public readonly struct RunProgress
{
    private readonly long earlier;

    internal RunProgress(long done, long total, TimeSpan elapsed, long earlier = 0)
    {
        Done = done;
        Total = total;
        Elapsed = elapsed;
        this.earlier = earlier;
    }

    /// <summary>The rows that are solved, with those of earlier runs.</summary>
    public long Done { get; }

    /// <summary>The rows to solve in all. It grows as a sweep is refined.</summary>
    public long Total { get; }

    /// <summary>How long this run has taken.</summary>
    public TimeSpan Elapsed { get; }

    internal double RowsPerSecond => (Done - earlier) / Math.Max(Elapsed.TotalSeconds, 1.0 / TimeSpan.TicksPerSecond);

    internal double SecondsLeft => (Total - Done) / RowsPerSecond;
}
