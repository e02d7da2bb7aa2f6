using System.Text;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Sweeps;

namespace ParamSweep;

/// <summary>A table that is ready to be written, such as a trajectory or a fit.</summary>
public sealed class ResultTable
{
    private readonly ResultMetadata metadata;
    private readonly IEnumerable<ResultBatch> batches;
    private readonly Sweep? source;

    internal ResultTable(ResultMetadata metadata, IEnumerable<ResultBatch> batches, Sweep? source = null)
    {
        this.metadata = metadata;
        this.batches = batches;
        this.source = source;
    }

    /// <summary>Writes the table as CSV.</summary>
    /// <param name="writer">Takes the text.</param>
    public void WriteCsv(TextWriter writer)
    {
        using var csv = new Csv(bytes => writer.Write(Encoding.UTF8.GetString(bytes)));
        csv.Write(Batches.Regrouped(batches));
    }

    /// <summary>Writes the table to a file.</summary>
    /// <param name="path">A <c>.parquet</c>, <c>.csv</c> or <c>.tsv</c> file, or <c>-</c> for standard output.</param>
    /// <param name="options">
    /// <see cref="RunOptions.Force"/> lets it replace a run's result or another tool's Parquet file.
    /// </param>
    /// <param name="cancellation">Stops the writing.</param>
    /// <exception cref="InputException">The path is not a table's, or holds something that must be kept.</exception>
    public void Save(string path, RunOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new RunOptions();
        CheckPath(path, source, options.Force);
        using OutputLock? outputLock =
            OutputPath.IsStream(path) ? null : OutputLock.TakeFile(path, options.Note, cancellation);
        ResultFile.Write(path, metadata, batches, cancellation, options.StandardOutput);
    }

    /// <summary>
    /// Refuses a path that a table cannot be saved to. A file that the sweep reads is never replaced.
    /// </summary>
    internal static void CheckPath(string path, Sweep? source, bool force)
    {
        if (source is not null)
        {
            OutputPath.Spare(source, path);
        }

        ResultFile.CheckExport(path, replacesRows: force);
    }
}
