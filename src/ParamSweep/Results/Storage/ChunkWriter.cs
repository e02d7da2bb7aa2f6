using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Parquet.Meta;
using Snappier;
using StoredType = Parquet.Meta.Type;

namespace ParamSweep.Results.Storage;

/// <summary>
/// Writes each column of a batch as a Parquet column chunk of one data page. Parquet.Net's own writer hashes every
/// label and visits every cell several times, which would leave a GPU waiting for the host.
/// </summary>
internal sealed class ChunkWriter(Stream file)
{
    /// <summary>A column of no more values than this is not worth compressing.</summary>
    private const int ShortColumn = 1024;

    /// <summary>About how many doubles Snappy looks back over for a repeat.</summary>
    private const int SnappyWindow = 2048;

    private readonly PageBuffer page = new();
    private readonly PageBuffer levels = new();
    private readonly ArrayBufferWriter<double> present = new();

    /// <summary>Writes the row numbers, which are never null.</summary>
    public ColumnChunk WriteRows(ReadOnlySpan<long> rows)
    {
        ColumnMetaData chunk = Begin("row", StoredType.INT64, rows.Length);
        page.Write(MemoryMarshal.AsBytes(rows));
        (long least, long greatest) = rows.IsEmpty ? (0, 0) : ColumnScan.Extremes(rows);
        SetExtremes(chunk, BitConverter.GetBytes(least), BitConverter.GetBytes(greatest));
        return End(chunk, Encoding.PLAIN);
    }

    /// <param name="cells">NaN stands for null.</param>
    public ColumnChunk Write(Column column, ReadOnlySpan<double> cells)
    {
        ColumnMetaData chunk = Begin(column.Name, TypeOf(column), cells.Length);
        ReadOnlySpan<double> values = DropNulls(cells);
        chunk.Statistics!.NullCount = cells.Length - values.Length;
        if (column.Type == ColumnType.Label && !values.IsEmpty)
        {
            WriteLabels(chunk, column.Labels, values);
            return End(chunk, Encoding.PLAIN_DICTIONARY);
        }

        WriteLevels();
        if (!values.IsEmpty)
        {
            WritePlain(chunk, values);
            (double least, double greatest) = ColumnScan.Extremes(values);

            // Parquet asks that a range which ends at 0 hold both of its signs.
            SetExtremes(chunk, Stored(chunk, least == 0 ? -0.0 : least), Stored(chunk, greatest + 0.0));
        }

        return End(chunk, Encoding.PLAIN);
    }

    public ColumnChunk Write(Column column, ReadOnlySpan<string?> cells)
    {
        ColumnMetaData chunk = Begin(column.Name, StoredType.BYTE_ARRAY, cells.Length);
        double[] marks = Array.ConvertAll(cells.ToArray(), cell => cell is null ? double.NaN : 0);
        chunk.Statistics!.NullCount = cells.Length - DropNulls(marks).Length;
        WriteLevels();
        foreach (string? cell in cells)
        {
            if (cell is not null)
            {
                page.Write(cell);
            }
        }

        return End(chunk, Encoding.PLAIN);
    }

    private static StoredType TypeOf(Column column) => column.Type switch
    {
        ColumnType.Number => StoredType.DOUBLE,
        ColumnType.Count => StoredType.INT32,
        ColumnType.Index => StoredType.INT64,
        ColumnType.Flag => StoredType.BOOLEAN,
        _ => StoredType.BYTE_ARRAY,
    };

    private static byte[] Stored(ColumnMetaData chunk, double value) => chunk.Type switch
    {
        StoredType.DOUBLE => BitConverter.GetBytes(value),
        StoredType.INT32 => BitConverter.GetBytes((int)value),
        StoredType.INT64 => BitConverter.GetBytes((long)value),
        _ => BitConverter.GetBytes(value != 0),
    };

    /// <summary>Older readers know only the first pair of names.</summary>
    private static void SetExtremes(ColumnMetaData chunk, byte[] least, byte[] greatest)
    {
        chunk.Statistics!.Min = least;
        chunk.Statistics.Max = greatest;
        chunk.Statistics.MinValue = least;
        chunk.Statistics.MaxValue = greatest;
    }

    /// <summary>Whether the middle value soon comes again, as the values of a grid's axes do.</summary>
    private static bool Repeats(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(values);
        int middle = bits.Length / 2;
        int end = Math.Min(bits.Length, middle + SnappyWindow);
        return bits.Length > ShortColumn && bits[(middle + 1)..end].Contains(bits[middle]);
    }

    private ColumnMetaData Begin(string name, StoredType type, int cellCount)
    {
        page.Clear();
        return new ColumnMetaData
        {
            PathInSchema = [name],
            Type = type,
            NumValues = cellCount,
            Codec = CompressionCodec.UNCOMPRESSED,
            Statistics = new Statistics { NullCount = 0 },
        };
    }

    /// <summary>Gives the values that are not null, and notes each cell's definition level: 1 if it has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<double> DropNulls(ReadOnlySpan<double> cells)
    {
        levels.Clear();
        present.ResetWrittenCount();
        for (ReadOnlySpan<double> left = cells; !left.IsEmpty;)
        {
            int length = ColumnScan.RunOfNullsOrValues(left);
            bool isNull = double.IsNaN(left[0]);
            levels.WriteRun(length, isNull ? 0 : 1, bitWidth: 1);
            if (!isNull && length == cells.Length)
            {
                return cells;
            }

            present.Write(isNull ? [] : left[..length]);
            left = left[length..];
        }

        return present.WrittenSpan;
    }

    private void WriteLevels()
    {
        page.Write(levels.Bytes.Length);
        page.Write(levels.Bytes);
    }

    private void WritePlain(ColumnMetaData chunk, ReadOnlySpan<double> values)
    {
        switch (chunk.Type)
        {
            case StoredType.DOUBLE:
                // Computed doubles hardly compress. Those that repeat cost less to compress than to write.
                chunk.Codec = Repeats(values) ? CompressionCodec.SNAPPY : CompressionCodec.UNCOMPRESSED;
                page.Write(MemoryMarshal.AsBytes(values));
                break;
            case StoredType.INT32:
                page.WriteWhole<int>(values);
                break;
            case StoredType.INT64:
                page.WriteWhole<long>(values);
                break;
            default:
                page.WriteBits(values);
                break;
        }
    }

    /// <summary>Writes a dictionary of the labels that occur, and fills the data page with places in it.</summary>
    private void WriteLabels(ColumnMetaData chunk, IReadOnlyList<string> labels, ReadOnlySpan<double> positions)
    {
        List<(int Length, int Label)> runs = ColumnScan.Runs(positions);
        int[] used = [.. runs.Select(run => run.Label).Distinct()];
        int[] places = new int[labels.Count];
        foreach ((int place, int label) in used.Index())
        {
            places[label] = place;
            page.Write(labels[label]);
        }

        var header = new DictionaryPageHeader { Encoding = Encoding.PLAIN_DICTIONARY, NumValues = used.Length };
        chunk.DictionaryPageOffset = file.Position;
        WritePage(chunk, new PageHeader { Type = PageType.DICTIONARY_PAGE, DictionaryPageHeader = header });

        int bitWidth = BitOperations.Log2((uint)used.Length) + 1;
        page.Clear();
        WriteLevels();
        page.Write((byte)bitWidth);
        runs.ForEach(run => page.WriteRun(run.Length, places[run.Label], bitWidth));

        List<byte[]> texts = [.. used.Select(label => System.Text.Encoding.UTF8.GetBytes(labels[label]))];
        texts.Sort((a, b) => a.AsSpan().SequenceCompareTo(b));
        SetExtremes(chunk, texts[0], texts[^1]);
    }

    private ColumnChunk End(ColumnMetaData chunk, Encoding encoding)
    {
        var header = new DataPageHeader
        {
            NumValues = (int)chunk.NumValues,
            Encoding = encoding,
            DefinitionLevelEncoding = Encoding.RLE,
            RepetitionLevelEncoding = Encoding.RLE,
            Statistics = chunk.Statistics,
        };
        chunk.Encodings = [encoding, Encoding.RLE];
        chunk.DataPageOffset = file.Position;
        WritePage(chunk, new PageHeader { Type = PageType.DATA_PAGE, DataPageHeader = header });
        return new ColumnChunk { FileOffset = chunk.DictionaryPageOffset ?? chunk.DataPageOffset, MetaData = chunk };
    }

    private void WritePage(ColumnMetaData chunk, PageHeader header)
    {
        using IMemoryOwner<byte>? compressed =
            chunk.Codec == CompressionCodec.SNAPPY ? Snappy.CompressToMemory(page.Bytes) : null;
        ReadOnlySpan<byte> body = compressed is null ? page.Bytes : compressed.Memory.Span;
        header.UncompressedPageSize = page.Bytes.Length;
        header.CompressedPageSize = body.Length;

        // A chunk's sizes count its pages' headers too.
        long start = file.Position;
        Thrift.Write(header, file);
        long headerLength = file.Position - start;
        file.Write(body);
        chunk.TotalUncompressedSize += headerLength + page.Bytes.Length;
        chunk.TotalCompressedSize += headerLength + body.Length;
    }
}
