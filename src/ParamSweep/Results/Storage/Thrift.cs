using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace ParamSweep.Results.Storage;

/// <summary>
/// Parquet.Net's own code for footers and page headers. It is not public, so that package's version is pinned.
/// </summary>
internal static class Thrift
{
    private const string FooterType = "Parquet.File.ThriftFooter, Parquet";
    private const string WriterType = "Parquet.Meta.Proto.ThriftCompactProtocolWriter, Parquet";

    /// <summary>The footer of a file with one row group.</summary>
    public static FileMetaData Footer(IEnumerable<DataField> fields, RowGroup group)
    {
        FileMetaData footer = ContentsOf(NewFooter(new ParquetSchema(fields), group.NumRows, new ParquetOptions()));
        footer.RowGroups = [group];
        return footer;
    }

    /// <summary>Writes all that ends a file: the footer, its length, and the magic number.</summary>
    public static void WriteEnding(FileMetaData footer, Stream stream)
    {
        long start = stream.Position;
        WriteFooter(footer, NewWriter(stream));
        Span<byte> length = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, checked((int)(stream.Position - start)));
        stream.Write(length);
        stream.Write(Frame.Magic);
    }

    public static void Write(PageHeader header, Stream stream) => WriteHeader(header, NewWriter(stream));

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(FooterType)]
    private static extern object NewFooter(ParquetSchema schema, long rowCount, ParquetOptions options);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_fileMeta")]
    private static extern ref FileMetaData ContentsOf([UnsafeAccessorType(FooterType)] object footer);

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(WriterType)]
    private static extern object NewWriter(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "Write")]
    private static extern void WriteFooter(FileMetaData footer, [UnsafeAccessorType(WriterType)] object writer);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "Write")]
    private static extern void WriteHeader(PageHeader header, [UnsafeAccessorType(WriterType)] object writer);
}
