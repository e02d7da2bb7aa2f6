using System.Collections.Concurrent;
using System.IO.Hashing;
using Parquet.Meta;
using Parquet.Schema;

namespace ParamSweep.Results.Storage;

/// <summary>
/// A batch as a small Parquet file of its own, in memory. Any number of threads can encode frames at once, and a
/// <see cref="FramedFile"/> then only has to copy their bytes.
/// </summary>
internal sealed class Frame : IDisposable
{
    /// <summary>The length of the magic number that opens and closes a Parquet file.</summary>
    public const int MagicLength = 4;

    private static readonly ConcurrentBag<Buffers> Pool = [];

    private readonly Buffers buffers;

    private Frame(Buffers buffers)
    {
        this.buffers = buffers;
        Part = ParquetPart.Open(buffers.File);
        Checksum = XxHash3.HashToUInt64(Payload);
        Footer.RowGroups[0].Columns.ForEach(chunk => ChunkChecksum.Add(chunk.MetaData!, Payload));
    }

    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    public ParquetPart Part { get; }

    public FileMetaData Footer => Part.Footer;

    /// <summary>All but the closing magic number, so that a file ending in a frame cannot pass for Parquet.</summary>
    public ReadOnlySpan<byte> Payload => buffers.File.GetBuffer().AsSpan(0, (int)buffers.File.Length - MagicLength);

    public ulong Checksum { get; }

    public static Frame Encode(ResultBatch batch)
    {
        Buffers buffers = Rent();
        buffers.File.Write(Magic);
        List<DataField> fields = [];
        List<ColumnChunk> chunks = [];
        if (batch.IsNumbered)
        {
            fields.Add(new DataField<long>("row"));
            chunks.Add(buffers.Writer.WriteRows(batch.Rows.AsSpan(0, batch.Count)));
        }

        foreach ((int i, Column column) in batch.Columns.Index())
        {
            fields.Add(ParquetChunk.Field(column));
            chunks.Add(batch.Texts[i] is { } texts
                ? buffers.Writer.Write(column, texts.AsSpan(0, batch.Count))
                : buffers.Writer.Write(column, batch.Values[i].AsSpan(0, batch.Count)));
        }

        var group = new RowGroup
        {
            Columns = chunks,
            NumRows = batch.Count,
            TotalByteSize = chunks.Sum(chunk => chunk.MetaData!.TotalUncompressedSize),
            TotalCompressedSize = chunks.Sum(chunk => chunk.MetaData!.TotalCompressedSize),
        };
        Thrift.WriteEnding(Thrift.Footer(fields, group), buffers.File);
        return new Frame(buffers);
    }

    /// <summary>
    /// Encodes a tiny batch on another thread, so that the JIT compiles the encoder while the sweep is being read.
    /// </summary>
    public static void WarmUp()
    {
        Column[] columns =
        [
            new("a"), new("b", ColumnType.Count), new("c", ColumnType.Flag),
            new("d", ColumnType.Label) { Labels = ["e"] },
        ];
        var batch = new ResultBatch(columns, 1) { Count = 1 };
        new Thread(() => Encode(batch).Dispose()) { IsBackground = true }.Start();
    }

    public static Frame FromPayload(ReadOnlySpan<byte> payload)
    {
        Buffers buffers = Rent();
        buffers.File.Write(payload);
        buffers.File.Write(Magic);
        return new Frame(buffers);
    }

    public void Dispose() => Pool.Add(buffers);

    private static Buffers Rent()
    {
        if (Pool.TryTake(out Buffers? spare))
        {
            spare.File.SetLength(0);
            return spare;
        }

        var file = new MemoryStream();
        return new Buffers(file, new ChunkWriter(file));
    }

    /// <summary>A frame's bytes, and their writer. Both are reused, since they grow as large as a batch.</summary>
    private sealed record Buffers(MemoryStream File, ChunkWriter Writer);
}
