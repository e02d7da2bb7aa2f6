using System.Buffers.Binary;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace ParamSweep.Results.Storage;

/// <summary>
/// One Parquet file of result rows. Whatever is wrong with it surfaces as <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ParquetPart : IDisposable
{
    private readonly ParquetReader reader;
    private readonly Stream stream;

    private ParquetPart(Stream stream) => (this.stream, reader) = (stream, ParquetReader.CreateAsync(stream).Result);

    public ParquetReader Reader => reader;

    public FileMetaData Footer => reader.Metadata!;

    public Dictionary<string, string> Pairs => reader.CustomMetadata;

    public long RowCount => Footer.NumRows;

    /// <summary>Whether another tool has saved these rows, so that nothing can be assumed of them.</summary>
    public bool IsCopy => !ResultMetadata.IsOurs(Pairs) || ResultMetadata.FromPairs(Pairs, Name).IsCopy
        || !(HasRecords || IsPlain);

    /// <summary>Whether it is made of our records. No other file is ever mended.</summary>
    public bool HasRecords => FramedFile.Opens(stream) && FramedFile.EndsInRecord(stream);

    /// <summary>From the least row number to the greatest.</summary>
    public RowRange Rows => new(RowsOf(Footer.RowGroups[0]).First, RowsOf(Footer.RowGroups[^1]).End);

    public IReadOnlyList<Column> Columns => Checked<Column[]>(() =>
    {
        Dictionary<string, string> pairs = Pairs;
        return [.. reader.Schema.DataFields.Skip(1).Select(data =>
            pairs.GetValueOrDefault(ResultMetadata.LabelsKey(data.Name)) is { } labels
                ? new Column(data.Name, ColumnType.Label) { Labels = labels.Split(',') }
                : new Column(data.Name, Enum.GetValues<ColumnType>()
                    .Last(type => ParquetChunk.Field(new Column(data.Name, type)).ClrType == data.ClrType)))];
    });

    /// <summary>Whether it is ours from before records: our library's, with consecutive row numbers first.</summary>
    private bool IsPlain => !FramedFile.Opens(stream)
        && Footer.CreatedBy?.StartsWith("Parquet.Net", StringComparison.Ordinal) == true
        && Footer is { Schema: [_, { Name: "row" }, ..], RowGroups.Count: > 0 } && Rows.Count == RowCount;

    private string Name => (stream as FileStream)?.Name ?? "";

    public static ParquetPart Open(Stream stream) => Checked(() => new ParquetPart(stream));

    /// <summary>Null if the file is gone, or is not Parquet.</summary>
    public static ParquetPart? TryOpen(string path)
    {
        FileStream? file = null;
        try
        {
            return Open(file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete));
        }
        catch (Exception fault) when (fault is InvalidDataException or FileNotFoundException)
        {
            file?.Dispose();
            return null;
        }
    }

    /// <summary>Reads some columns of the row groups that may hold some rows. Each batch reuses the last.</summary>
    public IEnumerable<ResultBatch> Read(IReadOnlyList<Column> columns, RowRange rows)
    {
        ResultBatch? batch = null;
        Dictionary<string, DataField> fields = Checked(() => reader.Schema.DataFields.ToDictionary(f => f.Name));
        foreach (ParquetRowGroupReader group in reader.RowGroups.Where(group => RowsOf(group.RowGroup).Overlaps(rows)))
        {
            yield return Checked(() =>
            {
                foreach (string name in columns.Select(column => column.Name).Append("row"))
                {
                    ChunkChecksum.Verify(group.GetMetadata(fields[name])!.MetaData!, stream);
                }

                int count = checked((int)group.RowCount);
                batch = batch?.Rows.Length >= count ? batch : new ResultBatch(columns, count);
                batch.Count = count;
                group.ReadAsync<long>(fields["row"], batch.Rows.AsMemory(0, count)).AsTask().GetAwaiter().GetResult();
                for (int i = 0; i < columns.Count; i++)
                {
                    ParquetChunk.Read(group, fields[columns[i].Name], batch, i);
                }

                return batch;
            });
        }
    }

    /// <summary>Whether every checksum holds or, in a file that has none, every value can be read.</summary>
    public bool IsIntact()
    {
        try
        {
            return FramedFile.IsIntact(stream)
                ?? (!ResultMetadata.IsOurs(Pairs) || Read(Columns, RowRange.All).Sum(b => (long)b.Count) == RowCount);
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    public void Dispose() => stream.Dispose();

    private static RowRange RowsOf(RowGroup group) =>
        group.Columns is [{ MetaData.Statistics: { MinValue: { Length: 8 } low, MaxValue: { Length: 8 } high } }, ..]
            ? new RowRange(
                BinaryPrimitives.ReadInt64LittleEndian(low), BinaryPrimitives.ReadInt64LittleEndian(high) + 1)
            : RowRange.All;

    public static T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not InvalidDataException)
        {
            // Damage can make the Parquet reader throw anything at all.
            throw new InvalidDataException(fault.Message, fault);
        }
    }
}
