using System.Buffers;
using System.IO.Hashing;
using Parquet.Meta;

namespace ParamSweep.Results.Storage;

/// <summary>Guards each column of a row group, so that a few columns can be trusted without the rest.</summary>
internal static class ChunkChecksum
{
    private const string Key = "xxh3";

    public static void Add(ColumnMetaData chunk, ReadOnlySpan<byte> file)
    {
        ReadOnlySpan<byte> bytes = file.Slice((int)Start(chunk), (int)chunk.TotalCompressedSize);
        chunk.KeyValueMetadata = [new KeyValue { Key = Key, Value = Of(bytes) }];
    }

    /// <summary>Passes a chunk that has no checksum.</summary>
    public static void Verify(ColumnMetaData chunk, Stream file)
    {
        if (chunk.KeyValueMetadata?.Find(pair => pair.Key == Key) is not { } stored)
        {
            return;
        }

        int length = (int)Math.Min(chunk.TotalCompressedSize, file.Length);
        using IMemoryOwner<byte> rented = MemoryPool<byte>.Shared.Rent(length);
        file.Position = Start(chunk);
        file.ReadExactly(rented.Memory.Span[..length]);
        if (Of(rented.Memory.Span[..length]) != stored.Value)
        {
            throw new InvalidDataException($"The column {chunk.PathInSchema[0]} fails its checksum.");
        }
    }

    private static long Start(ColumnMetaData chunk) =>
        Math.Min(chunk.DataPageOffset, chunk.DictionaryPageOffset ?? long.MaxValue);

    private static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(XxHash3.Hash(bytes));
}
