using System.Buffers.Binary;
using System.IO.Hashing;

namespace ParamSweep.Results.Storage;

/// <summary>
/// The layout of a <see cref="FramedFile"/>: a signature, then records. Each record is a length, a checksum and a
/// payload, so a reader can tell how far a file is sound.
/// </summary>
internal static class RecordFormat
{
    public const int HeaderLength = sizeof(int) + sizeof(ulong);

    /// <summary>Parquet's magic number, then our own.</summary>
    public static ReadOnlySpan<byte> Signature => "PAR1PSWP"u8;

    public static bool HasSignature(Stream stream)
    {
        Span<byte> start = stackalloc byte[Signature.Length];
        stream.Position = 0;
        return TryFill(stream, start) && start.SequenceEqual(Signature);
    }

    /// <summary>Whether sound records fill the file to its end.</summary>
    public static bool IsIntact(Stream stream) =>
        ReadAll(stream).Select(record => record.Offset + record.Payload.Count).LastOrDefault() == stream.Length;

    /// <summary>Whether a Parquet file's footer is a record, which it is not once another tool has appended.</summary>
    public static bool EndsInRecord(Stream stream)
    {
        // A Parquet file ends with its footer, the footer's length, and the magic number.
        const int TrailerLength = sizeof(int) + Frame.MagicLength;
        long payloadLength = LengthAt(stream, stream.Length - TrailerLength) + TrailerLength;
        long header = stream.Length - payloadLength - HeaderLength;
        return header >= 0 && LengthAt(stream, header) == payloadLength;
    }

    /// <summary>The records before the first that is cut short or damaged. Each payload reuses the last.</summary>
    public static IEnumerable<(long Offset, ArraySegment<byte> Payload)> ReadAll(Stream stream)
    {
        if (!HasSignature(stream))
        {
            yield break;
        }

        byte[] buffer = [];
        while (ReadNext(stream, ref buffer) is { } payload)
        {
            yield return (stream.Position - payload.Count, payload);
        }
    }

    /// <summary>The payload of the record at the stream's position; null if it is cut short or damaged.</summary>
    public static ArraySegment<byte>? ReadNext(Stream stream, ref byte[] buffer)
    {
        Span<byte> header = stackalloc byte[HeaderLength];
        if (!TryFill(stream, header))
        {
            return null;
        }

        int length = BinaryPrimitives.ReadInt32LittleEndian(header);
        if (length <= 0 || length > stream.Length - stream.Position)
        {
            return null;
        }

        if (buffer.Length < length)
        {
            buffer = new byte[length];
        }

        var payload = new ArraySegment<byte>(buffer, 0, length);
        stream.ReadExactly(payload);
        if (XxHash3.HashToUInt64(payload) != BinaryPrimitives.ReadUInt64LittleEndian(header[sizeof(int)..]))
        {
            return null;
        }

        return payload;
    }

    /// <param name="checksum">The payload's, if it has been computed already.</param>
    public static void Write(FileStream stream, ReadOnlySpan<byte> payload, ulong? checksum = null)
    {
        Span<byte> header = stackalloc byte[HeaderLength];
        BinaryPrimitives.WriteInt32LittleEndian(header, payload.Length);
        BinaryPrimitives.WriteUInt64LittleEndian(header[sizeof(int)..], checksum ?? XxHash3.HashToUInt64(payload));
        try
        {
            stream.Write(header);
            stream.Write(payload);
        }
        catch (ArgumentOutOfRangeException fault)
        {
            // This is how .NET reports a limit on the size of files.
            throw new IOException($"'{stream.Name}' has reached the largest size that a file may have here.", fault);
        }
    }

    private static bool TryFill(Stream stream, Span<byte> bytes) =>
        stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length;

    private static long LengthAt(Stream stream, long position)
    {
        Span<byte> bytes = stackalloc byte[sizeof(int)];
        stream.Position = position;
        stream.ReadExactly(bytes);
        return BinaryPrimitives.ReadUInt32LittleEndian(bytes);
    }
}
