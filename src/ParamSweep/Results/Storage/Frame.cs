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
    /// <summary>The length of the magic number that opens and closes a Parquet file.</summary>
    public const int MagicLength = 4;

    /// <summary>A column of no more values than this is not worth compressing.</summary>
    private const int ShortColumn = 1024;

    /// <summary>About how many doubles Snappy looks back over for a repeat.</summary>
    private const int SnappyWindow = 2048;

    private static readonly ConcurrentBag<MemoryStream> StreamPool = [];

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

    /// <summary>All but the closing magic number, so that a file ending in a frame cannot pass for Parquet.</summary>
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
                bool compresses = batch.Columns[i].Type == ColumnType.Number
                    && Repeats(batch.Values[i].AsSpan(0, batch.Count));
                options.CompressionMethod = compresses ? CompressionMethod.Snappy : CompressionMethod.None;
                ParquetChunk.Write(group, fields[i + 1], batch, i);
            }
        }

        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        return new Frame(bytes);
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
        MemoryStream bytes = Rent();
        bytes.Write(payload);
        bytes.Write(Magic);
        return new Frame(bytes);
    }

    public void Dispose() => StreamPool.Add(bytes);

    /// <summary>Whether the middle value soon comes again, as the values of a grid's axes do.</summary>
    private static bool Repeats(ReadOnlySpan<double> values)
    {
        int middle = values.Length / 2;
        if (values.Length <= ShortColumn || double.IsNaN(values[middle]))
        {
            return false;
        }

        int end = Math.Min(values.Length, middle + SnappyWindow);
        return values[(middle + 1)..end].Contains(values[middle]);
    }

    private static MemoryStream Rent()
    {
        MemoryStream bytes = StreamPool.TryTake(out MemoryStream? spare) ? spare : new MemoryStream();
        bytes.SetLength(0);
        return bytes;
    }
}
