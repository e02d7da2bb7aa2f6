using System.Collections.Concurrent;
using System.IO.Hashing;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace ParamSweep.Results.Storage;

/// <summary>
/// A batch as a small Parquet file of its own, in memory. Any number of threads can encode frames at once, and a
/// <see cref="FramedFile"/> then only has to copy their bytes.
/// </summary>
internal sealed class Frame : IDisposable
{
    /// <summary>The length of the letters that open and close a Parquet file.</summary>
    public const int MagicLength = 4;

    private static readonly ConcurrentBag<MemoryStream> Spare = [];

    private readonly MemoryStream bytes;

    private Frame(MemoryStream bytes)
    {
        this.bytes = bytes;
        Part = ParquetPart.Open(bytes);
        Checksum = XxHash3.HashToUInt64(Payload);
        Footer.RowGroups[0].Columns.ForEach(chunk => ChunkChecksum.Add(chunk.MetaData!, Payload));
    }

    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    public ParquetPart Part { get; }

    public FileMetaData Footer => Part.Footer;

    /// <summary>All but the closing letters, so that a file which ends in a frame cannot pass for Parquet.</summary>
    public ReadOnlySpan<byte> Payload => bytes.GetBuffer().AsSpan(0, (int)bytes.Length - MagicLength);

    public ulong Checksum { get; }

    public static Frame Encode(ResultBatch batch)
    {
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.None };
        foreach (Column column in batch.Columns.Where(column => column.Type == ColumnType.Label))
        {
            options.ColumnEncodingHints[column.Name] = EncodingHint.Dictionary;
        }

        DataField[] fields = [new DataField<long>("row"), .. batch.Columns.Select(ParquetChunk.Field)];
        MemoryStream bytes = Rent();
        ParquetWriter writer = ParquetWriter.CreateAsync(
            new ParquetSchema(batch.IsNumbered ? fields : fields[1..]), bytes, options).Result;
        using (ParquetRowGroupWriter group = writer.CreateRowGroup())
        {
            if (batch.IsNumbered)
            {
                group.WriteAsync<long>(fields[0], batch.Rows.AsMemory(0, batch.Count)).GetAwaiter().GetResult();
            }

            for (int i = 0; i < batch.Columns.Count; i++)
            {
                // Computed doubles hardly compress. Those that repeat cost less to compress than to write.
                options.CompressionMethod = batch.Columns[i].Type == ColumnType.Number
                    && Repeats(batch.Values[i].AsSpan(0, batch.Count))
                    ? CompressionMethod.Snappy
                    : CompressionMethod.None;
                ParquetChunk.Write(group, fields[i + 1], batch, i);
            }
        }

        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        return new Frame(bytes);
    }

    /// <summary>
    /// Has the encoder compiled on another thread, which takes as long as reading and compiling a sweep.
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
        MemoryStream bytes = Rent();
        bytes.Write(payload);
        bytes.Write(Magic);
        return new Frame(bytes);
    }

    public void Dispose() => Spare.Add(bytes);

    /// <summary>Whether the middle value comes again within what Snappy looks back over, as a grid's axes do.</summary>
    private static bool Repeats(ReadOnlySpan<double> values) => values.Length > 1024
        && !double.IsNaN(values[values.Length / 2])
        && values[(values.Length / 2 + 1)..Math.Min(values.Length, values.Length / 2 + 2048)].Contains(
            values[values.Length / 2]);

    private static MemoryStream Rent()
    {
        MemoryStream bytes = Spare.TryTake(out MemoryStream? spare) ? spare : new MemoryStream();
        bytes.SetLength(0);
        return bytes;
    }
}
