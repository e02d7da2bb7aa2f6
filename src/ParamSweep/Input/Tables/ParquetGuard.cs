using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace ParamSweep.Input.Tables;

/// <summary>
/// Keeps a damaged file from hanging Parquet.Net. Its Thrift reader takes the end of a stream for a byte that says
/// "this number goes on", and so reads for ever. The streams here throw at their end instead.
/// </summary>
internal static class ParquetGuard
{
    private const string ThriftReaderType = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";

    /// <summary>A file ends with its footer's length and the magic number, of four bytes each.</summary>
    private const int TrailerLength = 8;

    /// <summary>Opens a file so that a damaged page header cannot be read past the file's end.</summary>
    public static Stream OpenRead(string path) => new StrictFileStream(path);

    /// <summary>
    /// Throws if a footer runs past its end. Parquet.Net reads the footer from a copy of its own, so the only way to
    /// find out is to give the same parser a strict copy first.
    /// </summary>
    public static void CheckFooter(Stream file)
    {
        // A file that has no footer at all is left for Parquet.Net to refuse.
        if (file.Length < TrailerLength)
        {
            return;
        }

        Span<byte> trailer = stackalloc byte[TrailerLength];
        file.Position = file.Length - TrailerLength;
        file.ReadExactly(trailer);
        int length = BinaryPrimitives.ReadInt32LittleEndian(trailer);
        if (!trailer.EndsWith("PAR1"u8))
        {
            return;
        }

        if (length < 0 || length > file.Length - TrailerLength)
        {
            throw Damaged();
        }

        byte[] footer = new byte[length];
        file.Position = file.Length - TrailerLength - length;
        file.ReadExactly(footer);
        using var copy = new StrictMemoryStream(footer);
        ReadFooter(null, NewThriftReader(copy));
    }

    private static InvalidDataException Damaged() => new("It is damaged, or cut short.");

    private static int ByteOrThrow(int read) => read >= 0 ? read : throw Damaged();

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(ThriftReaderType)]
    private static extern object NewThriftReader(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Read")]
    private static extern FileMetaData ReadFooter(
        FileMetaData? declaringType, [UnsafeAccessorType(ThriftReaderType)] object reader);

    private sealed class StrictMemoryStream(byte[] bytes) : MemoryStream(bytes)
    {
        public override int ReadByte() => ByteOrThrow(base.ReadByte());
    }

    private sealed class StrictFileStream(string path)
        : FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read)
    {
        public override int ReadByte() => ByteOrThrow(base.ReadByte());
    }
}
