using ParamSweep.Runs;

namespace ParamSweep;

/// <summary>What a finished run did.</summary>
public sealed class RunReport
{
    internal RunReport(string device, TimeSpan elapsed, Tally tally, long rowsKept)
    {
        Device = device;
        Elapsed = elapsed;
        Tally = tally;
        RowsKept = rowsKept;
    }

    /// <summary>The devices that ran it.</summary>
    public string Device { get; }

    /// <summary>The time taken to solve and write, without compiling.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>The rows that this run solved.</summary>
    public long RowsSolved => Tally.Rows - RowsKept;

    /// <summary>The rows that earlier runs had left.</summary>
    public long RowsKept { get; }

    /// <summary>How many of all those rows have each regime that occurs.</summary>
    public IReadOnlyDictionary<string, long> Regimes => Tally.Regimes.ToDictionary(regime => regime, Tally.Count);

    internal Tally Tally { get; }
}
