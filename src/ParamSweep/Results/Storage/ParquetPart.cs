using System.Buffers.Binary;
using ParamSweep.Input.Tables;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace ParamSweep.Results.Storage;

/// <summary>
/// One Parquet file of result rows. Whatever is wrong with it surfaces as <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ParquetPart : IDisposable
{
    private readonly Stream stream;

    private ParquetPart(Stream stream)
    {
        this.stream = stream;
        Reader = ParquetReader.CreateAsync(stream).Result;
    }

    public ParquetReader Reader { get; }

    public FileMetaData Footer => Reader.Metadata!;

    public Dictionary<string, string> Pairs => Reader.CustomMetadata;

    public long RowCount => Footer.NumRows;

    /// <summary>Whether another tool has saved these rows, so that nothing can be assumed of them.</summary>
    public bool IsCopy => !ResultMetadata.IsOurs(Pairs)
        || ResultMetadata.FromPairs(Pairs, Name).IsCopy
        || !(HasRecords || IsOlderFormat);

    /// <summary>Whether it is made of our records. No other file is ever mended.</summary>
    public bool HasRecords => RecordFormat.HasSignature(stream) && RecordFormat.EndsInRecord(stream);

    /// <summary>From the least row number to the greatest.</summary>
    public RowRange Rows => new(RowsOf(Footer.RowGroups[0]).First, RowsOf(Footer.RowGroups[^1]).End);

    public IReadOnlyList<Column> Columns => Checked(DescribeColumns);

    /// <summary>
    /// Whether a version without records wrote it: plain Parquet from Parquet.Net, with consecutive row numbers first.
    /// </summary>
    private bool IsOlderFormat => !RecordFormat.HasSignature(stream)
        && Footer.CreatedBy?.StartsWith("Parquet.Net", StringComparison.Ordinal) == true
        && Footer is { Schema: [_, { Name: "row" }, ..], RowGroups.Count: > 0 }
        && Rows.Count == RowCount;

    private string Name => (stream as FileStream)?.Name ?? "";

    public static ParquetPart Open(Stream stream) => Checked(() => new ParquetPart(stream));

    /// <summary>Null if the file is gone, or is not Parquet.</summary>
    public static ParquetPart? TryOpen(string path)
    {
        FileStream? file = null;
        try
        {
            file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
            return Checked(() => OpenUntrusted(file));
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
        Dictionary<string, DataField> fields = Checked(FieldsByName);
        foreach (ParquetRowGroupReader group in Reader.RowGroups.Where(group => RowsOf(group.RowGroup).Overlaps(rows)))
        {
            batch = Checked(() => ReadGroup(group, fields, columns, batch));
            yield return batch;
        }
    }

    /// <summary>Whether every checksum holds or, in a file that has none, every value can be read.</summary>
    public bool IsIntact()
    {
        try
        {
            if (RecordFormat.HasSignature(stream))
            {
                return RecordFormat.IsIntact(stream);
            }

            return !ResultMetadata.IsOurs(Pairs)
                || Read(Columns, RowRange.All).Sum(batch => (long)batch.Count) == RowCount;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    public void Dispose() => stream.Dispose();

    /// <summary>Reports whatever goes wrong in some reading as <see cref="InvalidDataException"/>.</summary>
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

    private static ParquetPart OpenUntrusted(Stream file)
    {
        ParquetGuard.CheckFooter(file);
        return new ParquetPart(file);
    }

    /// <summary>The rows that a group may hold, by the statistics of its first column.</summary>
    private static RowRange RowsOf(RowGroup group)
    {
        Statistics? statistics = group.Columns is [var rowColumn, ..] ? rowColumn.MetaData?.Statistics : null;
        if (statistics is not { MinValue: { Length: sizeof(long) } least, MaxValue: { Length: sizeof(long) } greatest })
        {
            return RowRange.All;
        }

        return new RowRange(
            BinaryPrimitives.ReadInt64LittleEndian(least), BinaryPrimitives.ReadInt64LittleEndian(greatest) + 1);
    }

    private static Column Describe(DataField field, Dictionary<string, string> pairs)
    {
        if (pairs.GetValueOrDefault(ResultMetadata.LabelsKey(field.Name)) is { } labels)
        {
            return new Column(field.Name, ColumnType.Label) { Labels = labels.Split(',') };
        }

        // Labels and text are stored alike. Text comes last, and is what a column without labels holds.
        return Enum.GetValues<ColumnType>()
            .Select(type => new Column(field.Name, type))
            .Last(column => ParquetChunk.Field(column).ClrType == field.ClrType);
    }

    private Column[] DescribeColumns()
    {
        Dictionary<string, string> pairs = Pairs;
        return [.. Reader.Schema.DataFields.Skip(1).Select(field => Describe(field, pairs))];
    }

    private Dictionary<string, DataField> FieldsByName() => Reader.Schema.DataFields.ToDictionary(field => field.Name);

    /// <param name="batch">A batch to fill, if it is large enough.</param>
    private ResultBatch ReadGroup(
        ParquetRowGroupReader group, Dictionary<string, DataField> fields, IReadOnlyList<Column> columns,
        ResultBatch? batch)
    {
        foreach (string name in columns.Select(column => column.Name).Append("row"))
        {
            ChunkChecksum.Verify(group.GetMetadata(fields[name])!.MetaData!, stream);
        }

        int count = checked((int)group.RowCount);
        if (batch is null || batch.Rows.Length < count)
        {
            batch = new ResultBatch(columns, count);
        }

        batch.Count = count;
        group.ReadAsync<long>(fields["row"], batch.Rows.AsMemory(0, count)).AsTask().GetAwaiter().GetResult();
        for (int i = 0; i < columns.Count; i++)
        {
            ParquetChunk.Read(group, fields[columns[i].Name], batch, i);
        }

        return batch;
    }
}
