namespace ParamSweep;

/// <summary>Where and how to run a sweep.</summary>
public sealed class RunOptions
{
    /// <summary>
    /// <c>auto</c>, <c>cuda[:N]</c>, <c>opencl[:N]</c>, <c>cpu</c> or <c>ilgpu-cpu</c>, or several with commas between.
    /// </summary>
    public string Device { get; init; } = "auto";

    /// <summary>How many threads solve and write; by default one for each core. No value depends on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Which of so many equal shares of the rows to run, from 0. Shards write to a folder.</summary>
    public (long Index, long Count) Shard { get; init; } = (0, 1);

    /// <summary>Whether to start afresh, and replace the output, whatever is there already.</summary>
    public bool Force { get; init; }

    /// <summary>Hears what is worth knowing about devices and earlier runs.</summary>
    public Action<string> Note { get; init; } = _ => { };

    /// <summary>Takes what is written to the path <c>-</c>; null for the console's standard output.</summary>
    public Stream? StandardOutput { get; init; }

    /// <summary>A Parquet file that also takes the rows of a result that is text or a stream.</summary>
    internal string? ParquetCopy { get; init; }
}
