using Parquet;
using Parquet.Schema;

namespace ParamSweep.Results;

/// <summary>Streams a whole result, a file or a folder of parts, one row group at a time.</summary>
internal sealed class ResultReader : IDisposable
{
    private readonly string path;
    private readonly List<ParquetReader> parts = [];

    private ResultReader(string path) => this.path = path;

    public ResultMetadata Metadata { get; private set; } = null!;

    public IReadOnlyList<Column> Columns { get; private set; } = [];

    public static ResultReader Open(string path)
    {
        var reader = OutputPath.IsCsv(path)
            ? throw new InputException($"'{path}' is CSV, which does not hold its sweep.", "Run with --out a.parquet.")
            : new ResultReader(path);
        try
        {
            return reader.Checked(reader.OpenAsync);
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public void Dispose() => parts.ForEach(part => part.DisposeAsync().AsTask().GetAwaiter().GetResult());

    public IEnumerable<ResultBatch> Read() =>
        parts.SelectMany(
            part => Enumerable.Range(0, part.RowGroupCount).Select(group => Checked(() => ReadAsync(part, group))));

    private static async Task Read<T>(
        ParquetRowGroupReader group, DataField field, double[] values, Func<T, double> convert)
        where T : struct
    {
        var cells = new T?[values.Length];
        await group.ReadAsync<T>(field, cells.AsMemory());
        for (int row = 0; row < cells.Length; row++)
        {
            values[row] = cells[row] is { } cell ? convert(cell) : double.NaN;
        }
    }

    private T Checked<T>(Func<Task<T>> read)
    {
        try
        {
            return read().GetAwaiter().GetResult();
        }
        catch (Exception fault) when (fault is not InputException)
        {
            throw new InputException(
                $"'{path}' is not a Parquet result, or is damaged.",
                    "Give the Parquet output of `paramsweep run`, or run again with --force.");
        }
    }

    private async Task<ResultReader> OpenAsync()
    {
        foreach (string file in Directory.Exists(path) ? OutputPath.Parts(path) : File.Exists(path) ? [path] : [])
        {
            parts.Add(await ParquetReader.CreateAsync(file));
        }

        if (parts.Count == 0)
        {
            throw new InputException(
                $"There is no result at '{path}'.", "Give a file or folder that `paramsweep run` wrote.");
        }

        Metadata = ResultMetadata.FromPairs(parts[0].CustomMetadata, path);
        if (parts.Exists(part => ResultMetadata.FromPairs(part.CustomMetadata, path) != Metadata)
            || parts.Sum(part => part.Metadata!.NumRows) != Metadata.RowCount)
        {
            throw new InputException($"'{path}' does not hold the {Metadata.RowCount:N0} rows of one sweep.",
                "Run the sweep again with --force.");
        }

        Columns = [.. parts[0].Schema.DataFields.Skip(1).Select(field => new Column(
            field.Name, Enum.GetValues<ColumnType>()
                .First(type => ParquetChunk.Field(new Column(field.Name, type)).ClrType == field.ClrType))
        {
            Labels = parts[0].CustomMetadata.GetValueOrDefault(ResultMetadata.LabelsKey(field.Name))?.Split(',') ?? [],
        })];
        return this;
    }

    private async Task<ResultBatch> ReadAsync(ParquetReader part, int index)
    {
        using ParquetRowGroupReader group = part.OpenRowGroupReader(index);
        DataField[] fields = part.Schema.DataFields;
        var batch = new ResultBatch(Columns, (int)group.RowCount) { Count = (int)group.RowCount };
        await group.ReadAsync<long>(fields[0], batch.Rows.AsMemory());
        for (int i = 0; i < Columns.Count; i++)
        {
            List<string> labels = [.. Columns[i].Labels];
            await (Columns[i].Type switch
            {
                ColumnType.Number => Read<double>(group, fields[i + 1], batch.Values[i], value => value),
                ColumnType.Count => Read<int>(group, fields[i + 1], batch.Values[i], value => value),
                ColumnType.Flag => Read<bool>(group, fields[i + 1], batch.Values[i], value => value ? 1 : 0),
                _ => Read<ReadOnlyMemory<char>>(
                    group, fields[i + 1], batch.Values[i], value => labels.IndexOf(value.ToString())),
            });
        }

        return batch;
    }
}
