namespace ParamSweep.Results;

/// <summary>A batch made ready for the file. It no longer needs the batch that it came from.</summary>
internal abstract record EncodedBatch;

/// <summary>Writes a result under a hidden name beside its path, and moves it there only when it is whole.</summary>
internal abstract class ResultWriter(string path) : IDisposable
{
    private readonly Guid id = Guid.NewGuid();

    protected string Target { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    protected string Draft =>
        Path.Combine(Path.GetDirectoryName(Target) ?? Target, $".{Path.GetFileName(Target)}.{id:N}.tmp");

    public static ResultWriter Create(string path, IReadOnlyList<Column> columns, ResultMetadata metadata)
    {
        try
        {
            return OutputPath.IsCsv(path)
                ? new CsvResultWriter(path, columns)
                : new ParquetResultWriter(path, columns, metadata);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = fault is DirectoryNotFoundException ? "its folder does not exist." : fault.Message;
            throw new InputException(
                $"Cannot write '{path}': {cause}", "Give --out a path in a folder that you can write to.");
        }
    }

    /// <summary>Any number of threads may call this at once.</summary>
    public abstract EncodedBatch Encode(ResultBatch batch);

    /// <summary>Takes batches one at a time, in row order.</summary>
    public abstract void Append(EncodedBatch batch);

    public abstract void Commit();

    /// <summary>Removes whatever was not committed.</summary>
    public void Dispose()
    {
        try
        {
            Abandon();
        }
        finally
        {
            if (Directory.Exists(Draft))
            {
                Directory.Delete(Draft, recursive: true);
            }
            else
            {
                File.Delete(Draft);
            }
        }
    }

    /// <summary>Closes open files.</summary>
    protected abstract void Abandon();
}
