using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using Parquet.Meta;
using Encoding = System.Text.Encoding;

namespace ParamSweep.Results.Storage;

/// <summary>
/// A Parquet file in the making, which can be taken up again after any failure. After its opening letters it is a run
/// of records, each with a length and a checksum: the metadata, the frames, and at last the footer. Parquet finds row
/// groups by their offsets, so its readers never see what lies between them.
/// </summary>
internal sealed class FramedFile : IDisposable
{
    private const int HeaderLength = sizeof(int) + sizeof(ulong);
    private const string FooterType = "Parquet.File.ThriftFooter, Parquet";

    /// <summary>What is appended reaches the disk about this often, on a thread of its own.</summary>
    private const int FlushMilliseconds = 1000;

    private readonly FileStream stream;
    private readonly List<(long Offset, RowRange Rows)> frames = [];
    private FileMetaData? footer;
    private Task flushing = Task.CompletedTask;
    private long flushed = Environment.TickCount64;

    private FramedFile(string path, FileMode mode) =>
        stream = new FileStream(path, mode, FileAccess.ReadWrite, FileShare.Read, 0);

    public long RowCount => footer?.NumRows ?? 0;

    public long Length => stream.Position;

    private static ReadOnlySpan<byte> Opening => "PAR1PSWP"u8;

    public static FramedFile Create(string path, IReadOnlyDictionary<string, string> pairs)
    {
        var file = new FramedFile(path, FileMode.Create);
        return file.Guarded(() =>
        {
            file.stream.Write(Opening);
            file.Write(Encoding.UTF8.GetBytes(string.Join('\0', pairs.Select(pair => $"{pair.Key}={pair.Value}"))));
        });
    }

    /// <summary>Opens a file to append to it, after its last sound frame.</summary>
    public static FramedFile Resume(string path)
    {
        var file = new FramedFile(path, FileMode.Open);
        return file.Guarded(() =>
        {
            long sound = 0;
            foreach ((long offset, ArraySegment<byte> payload) in Records(file.stream))
            {
                if (sound > 0 && !payload.AsSpan().StartsWith(Frame.Magic))
                {
                    break;
                }

                if (sound > 0)
                {
                    using var frame = Frame.FromPayload(payload);
                    file.Register(frame, offset);
                }

                sound = offset + payload.Count;
            }

            file.stream.SetLength(file.stream.Position = sound);
        });
    }

    /// <summary>The metadata that a file was begun with; null if it is not such a file, or that is lost.</summary>
    public static Dictionary<string, string>? ReadPairs(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return Records(stream).Select(record => Encoding.UTF8.GetString(record.Payload).Split('\0')
            .Select(pair => pair.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[^1])).FirstOrDefault();
    }

    /// <summary>The columns of the first frame of a file that may still be growing; null if it has none.</summary>
    public static List<string>? ReadColumnNames(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        foreach ((_, ArraySegment<byte> payload) in Records(stream).Skip(1))
        {
            using var frame = Frame.FromPayload(payload);
            return [.. frame.Part.Columns.Select(column => column.Name)];
        }

        return null;
    }

    /// <summary>Whether a file begins as ours do, or is too short to tell.</summary>
    public static bool MayBeOurs(string path)
    {
        using FileStream stream = File.OpenRead(path);
        Span<byte> start = stackalloc byte[Opening.Length];
        return Opening.StartsWith(start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]);
    }

    /// <summary>Whether sound records fill the file; null if it is not made of records.</summary>
    public static bool? IsIntact(Stream stream) => !Opens(stream)
        ? null
        : Records(stream).Select(record => record.Offset + record.Payload.Count).LastOrDefault() == stream.Length;

    public void Append(Frame frame)
    {
        long offset = stream.Position + HeaderLength;
        Write(frame.Payload, frame.Checksum);
        Register(frame, offset);
        if (flushing.IsCompleted && Environment.TickCount64 - flushed >= FlushMilliseconds)
        {
            flushing.GetAwaiter().GetResult();
            flushed = Environment.TickCount64;
            Microsoft.Win32.SafeHandles.SafeFileHandle handle = stream.SafeFileHandle;
            flushing = Task.Run(() => RandomAccess.FlushToDisk(handle));
        }
    }

    /// <summary>Reads back the frames that may hold some rows, in the order that they were appended.</summary>
    public IEnumerable<ResultBatch> Read(IReadOnlyList<Column> columns, RowRange rows)
    {
        using var again = new FileStream(stream.Name, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        byte[] buffer = [];
        foreach ((long offset, _) in frames.Where(frame => frame.Rows.Overlaps(rows)))
        {
            again.Position = offset - HeaderLength;
            using var frame = Frame.FromPayload(
                Next(again, ref buffer) ?? throw new IOException($"'{stream.Name}' changed while it was in use."));
            yield return frame.Part.Read(columns, rows).Single();
        }
    }

    /// <summary>Writes the footer, and moves the finished file to its place.</summary>
    public void Seal(IReadOnlyDictionary<string, string> pairs, string target)
    {
        footer!.KeyValueMetadata = [.. pairs.Select(pair => new KeyValue { Key = pair.Key, Value = pair.Value })];
        using var end = new MemoryStream();
        Span<byte> length = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, checked((int)WriteFooter(NewFooter(footer), end)));
        end.Write(length);
        end.Write(Frame.Magic);
        Write(end.GetBuffer().AsSpan(0, (int)end.Length));
        flushing.GetAwaiter().GetResult();
        stream.Flush(flushToDisk: true);
        stream.Dispose();
        File.Move(stream.Name, FileSystem.RealPath(target), overwrite: true);
    }

    public void Dispose()
    {
        Task.WaitAny(flushing);
        stream.Dispose();
    }

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(FooterType)]
    private static extern object NewFooter(FileMetaData contents);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "Write")]
    private static extern long WriteFooter([UnsafeAccessorType(FooterType)] object footer, Stream stream);

    /// <summary>Whether a Parquet file's footer is a record, which it is not once another tool has appended.</summary>
    public static bool EndsInRecord(Stream stream)
    {
        long length = LengthAt(stream.Length - sizeof(int) - Frame.MagicLength) + sizeof(int) + Frame.MagicLength;
        long header = stream.Length - length - HeaderLength;
        return header >= 0 && LengthAt(header) == length;

        long LengthAt(long position)
        {
            Span<byte> bytes = stackalloc byte[sizeof(int)];
            stream.Position = position;
            stream.ReadExactly(bytes);
            return BinaryPrimitives.ReadUInt32LittleEndian(bytes);
        }
    }

    public static bool Opens(Stream stream)
    {
        Span<byte> start = stackalloc byte[Opening.Length];
        stream.Position = 0;
        return stream.ReadAtLeast(start, start.Length, false) == start.Length && start.SequenceEqual(Opening);
    }

    /// <summary>The records before the first that is cut short or damaged.</summary>
    private static IEnumerable<(long Offset, ArraySegment<byte> Payload)> Records(Stream stream)
    {
        byte[] buffer = [];
        for (bool opens = Opens(stream); opens && Next(stream, ref buffer) is { } payload;)
        {
            yield return (stream.Position - payload.Count, payload);
        }
    }

    private static ArraySegment<byte>? Next(Stream stream, ref byte[] buffer)
    {
        Span<byte> header = stackalloc byte[HeaderLength];
        int length = stream.ReadAtLeast(header, HeaderLength, false) == HeaderLength
            ? BinaryPrimitives.ReadInt32LittleEndian(header)
            : 0;
        if (length <= 0 || length > stream.Length - stream.Position)
        {
            return null;
        }

        buffer = buffer.Length >= length ? buffer : new byte[length];
        var payload = new ArraySegment<byte>(buffer, 0, length);
        stream.ReadExactly(payload);
        return XxHash3.HashToUInt64(payload) == BinaryPrimitives.ReadUInt64LittleEndian(header[sizeof(int)..])
            ? payload
            : default(ArraySegment<byte>?);
    }

    private FramedFile Guarded(Action begin)
    {
        try
        {
            begin();
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private void Write(ReadOnlySpan<byte> payload, ulong? checksum = null)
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

    private void Register(Frame frame, long offset)
    {
        frames.Add((offset, frame.Part.Rows));
        RowGroup group = frame.Footer.RowGroups[0];
        group.FileOffset += offset;
        foreach (ColumnChunk chunk in group.Columns)
        {
            chunk.FileOffset += offset;
            chunk.MetaData!.DataPageOffset += offset;
            chunk.MetaData.DictionaryPageOffset += offset;
        }

        footer?.RowGroups.Add(group);
        footer?.NumRows += group.NumRows;
        footer ??= frame.Footer;
    }
}
