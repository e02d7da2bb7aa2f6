namespace ParamSweep.Results.Storage;

/// <summary>Where a run's finished rows are kept safe, so that the same run can go on after any failure.</summary>
internal abstract class Store : IDisposable
{
    /// <summary>The columns that it keeps, which are those that the run began with.</summary>
    public abstract IReadOnlyList<Column> Columns { get; }

    /// <summary>The rows that are still to be solved, in order.</summary>
    public abstract IReadOnlyList<RowRange> Missing { get; }

    /// <summary>Reads back some columns of the rows that earlier runs left.</summary>
    public abstract IEnumerable<ResultBatch> Read(IReadOnlyList<Column> wanted);

    /// <summary>Takes frames one at a time, in the order of their rows.</summary>
    public abstract void Append(Frame frame);

    /// <summary>Keeps what has been appended, since the run is stopping early.</summary>
    public virtual void Suspend()
    {
    }

    /// <summary>Makes the result appear, once every missing row has been appended.</summary>
    public abstract void Finish(CancellationToken token);

    public abstract void Dispose();

    /// <summary>Of the columns that are solved now, those that an earlier version began a run with.</summary>
    /// <param name="begun">Their names; null if the run has no rows yet.</param>
    protected static IReadOnlyList<Column> AsBegun(IReadOnlyList<Column> columns, List<string>? begun, string path)
    {
        if (begun is null)
        {
            return columns;
        }

        List<Column> kept = [];
        foreach (string name in begun)
        {
            Column column = columns.FirstOrDefault(column => column.Name == name)
                ?? throw OutputPath.Taken(path, $"it has a column '{name}' that this version does not write");
            kept.Add(column);
        }

        return kept;
    }
}
