using Parquet;
using Parquet.Schema;

namespace ParamSweep.Results;

/// <summary>Writes one Parquet file, or a folder of parts, with a row group for each batch.</summary>
internal sealed class ParquetResultWriter : ResultWriter
{
    /// <summary>A folder's next part begins once one has this many bytes.</summary>
    private const long PartBytes = 256 << 20;

    private readonly DataField[] fields;
    private readonly Dictionary<string, string> pairs;
    private readonly bool folder;

    // Computed doubles hardly compress, so trying would only cost time.
    private readonly ParquetOptions options = new() { CompressionMethod = CompressionMethod.None };
    private FileStream stream;
    private ParquetWriter? file;

    public ParquetResultWriter(string path, IReadOnlyList<Column> columns, ResultMetadata metadata)
        : base(path)
    {
        (pairs, folder) = (metadata.ToPairs(), OutputPath.IsFolder(path));
        fields = [new DataField<long>("row"), .. columns.Select(ParquetChunk.Field)];
        foreach (Column column in columns.Where(column => column.Type == ColumnType.Label))
        {
            options.ColumnEncodingHints[column.Name] = EncodingHint.Dictionary;
            pairs[ResultMetadata.LabelsKey(column.Name)] = string.Join(',', column.Labels);
        }

        if (folder)
        {
            Directory.CreateDirectory(Draft);
        }

        stream = Open(0);
    }

    public override EncodedBatch Encode(ResultBatch batch) => new RowGroup(batch.Rows[..batch.Count], [
        .. batch.Columns.Select(
            (column, i) => ParquetChunk.Pack(column, fields[i + 1], batch.Values[i].AsSpan(0, batch.Count)))]);

    public override void Append(EncodedBatch batch) => AppendAsync((RowGroup)batch).GetAwaiter().GetResult();

    public override void Commit()
    {
        CloseAsync().GetAwaiter().GetResult();
        if (!folder)
        {
            File.Move(Draft, Target, overwrite: true);
        }
        else if (!Directory.Exists(Target))
        {
            Directory.Move(Draft, Target);
        }
        else
        {
            // The user's other files stay. Until the last part is in, readers find the folder short of rows.
            Array.ForEach(OutputPath.Parts(Target), File.Delete);
            Array.ForEach(
                OutputPath.Parts(Draft), part => File.Move(part, Path.Combine(Target, Path.GetFileName(part))));
        }
    }

    protected override void Abandon() => stream.Dispose();

    private FileStream Open(long firstRow) =>
        File.Create(folder ? Path.Combine(Draft, OutputPath.PartName(firstRow)) : Draft);

    private async Task AppendAsync(RowGroup rows)
    {
        if (folder && stream.Position > PartBytes)
        {
            await CloseAsync();
            stream = Open(rows.Rows[0]);
        }

        if (file is null)
        {
            file = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream, options);
            file.CustomMetadata = pairs;
        }

        using ParquetRowGroupWriter group = file.CreateRowGroup();
        await group.WriteAsync<long>(fields[0], rows.Rows.AsMemory());
        foreach (Func<ParquetRowGroupWriter, Task> write in rows.Chunks)
        {
            await write(group);
        }
    }

    private async Task CloseAsync()
    {
        await file!.DisposeAsync();
        file = null;
        stream.Flush(flushToDisk: true);
        await stream.DisposeAsync();
    }

    private sealed record RowGroup(long[] Rows, Func<ParquetRowGroupWriter, Task>[] Chunks) : EncodedBatch;
}
