using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>Makes a sweep's selector once its columns are known. Returns null if every row is to be solved.</summary>
internal delegate IRowSelector? RowSelectorFactory(Sweep sweep, IReadOnlyList<Column> columns);

/// <summary>Chooses which rows a run solves next, from the results of those that it has solved.</summary>
internal interface IRowSelector
{
    /// <summary>The columns that the choice depends on. A resumed run reads them back from its stored rows.</summary>
    IReadOnlyList<Column> Reads { get; }

    /// <summary>How many rows have been chosen so far.</summary>
    long Planned { get; }

    /// <summary>Takes note of solved rows. Any thread may call it.</summary>
    void Observe(ResultBatch batch);

    /// <summary>
    /// The rows of each round, in ascending order. They must all be observed before the next round is asked for.
    /// </summary>
    IEnumerable<long[]> Rounds();

    /// <summary>Every row that has been observed, in ascending order.</summary>
    long[] ObservedRows();
}
