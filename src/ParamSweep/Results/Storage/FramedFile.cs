using Parquet.Meta;
using Encoding = System.Text.Encoding;

namespace ParamSweep.Results.Storage;

/// <summary>
/// A Parquet file in the making, which can be resumed after any failure. It is a run of records (see
/// <see cref="RecordFormat"/>): the metadata, the frames, and at last the footer. Parquet finds row groups by their
/// offsets, so its readers never see what lies between them.
/// </summary>
internal sealed class FramedFile : IDisposable
{
    /// <summary>What is appended reaches the disk about this often, on a thread of its own.</summary>
    private const int FlushMilliseconds = 1000;

    private readonly FileStream stream;
    private readonly List<(long Offset, RowRange Rows)> frames = [];
    private FileMetaData? footer;
    private Task flushing = Task.CompletedTask;
    private long flushedAt = Environment.TickCount64;

    private FramedFile(string path, FileMode mode) =>
        stream = new FileStream(path, mode, FileAccess.ReadWrite, FileShare.Read, 0);

    public long RowCount => footer?.NumRows ?? 0;

    public long Length => stream.Position;

    public static FramedFile Create(string path, IReadOnlyDictionary<string, string> pairs)
    {
        var file = new FramedFile(path, FileMode.Create);
        return file.DisposedOnFailure(() => file.WriteStart(pairs));
    }

    /// <summary>Opens a file to append to it, after its last sound frame.</summary>
    public static FramedFile Resume(string path)
    {
        var file = new FramedFile(path, FileMode.Open);
        return file.DisposedOnFailure(file.KeepSoundFrames);
    }

    /// <summary>The metadata that a file was begun with; null if it is not such a file, or that is lost.</summary>
    public static Dictionary<string, string>? ReadPairs(string path)
    {
        using FileStream stream = OpenShared(path);
        foreach ((_, ArraySegment<byte> payload) in RecordFormat.ReadAll(stream))
        {
            return Encoding.UTF8.GetString(payload)
                .Split('\0')
                .Select(pair => pair.Split('=', 2))
                .ToDictionary(pair => pair[0], pair => pair[^1]);
        }

        return null;
    }

    /// <summary>The columns of the first frame of a file that may still be growing; null if it has none.</summary>
    public static List<string>? ReadColumnNames(string path)
    {
        using FileStream stream = OpenShared(path);
        foreach ((_, ArraySegment<byte> payload) in RecordFormat.ReadAll(stream).Skip(1))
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
        Span<byte> start = stackalloc byte[RecordFormat.Signature.Length];
        int length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return RecordFormat.Signature.StartsWith(start[..length]);
    }

    public void Append(Frame frame)
    {
        long offset = stream.Position + RecordFormat.HeaderLength;
        RecordFormat.Write(stream, frame.Payload, frame.Checksum);
        Register(frame, offset);
        if (flushing.IsCompleted && Environment.TickCount64 - flushedAt >= FlushMilliseconds)
        {
            // This throws if the last flush failed.
            flushing.GetAwaiter().GetResult();
            flushedAt = Environment.TickCount64;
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
            again.Position = offset - RecordFormat.HeaderLength;
            ArraySegment<byte> payload = RecordFormat.ReadNext(again, ref buffer)
                ?? throw new IOException($"'{stream.Name}' changed while it was in use.");
            using var frame = Frame.FromPayload(payload);
            yield return frame.Part.Read(columns, rows).Single();
        }
    }

    /// <summary>Writes the footer, and moves the finished file to its place.</summary>
    public void Seal(IReadOnlyDictionary<string, string> pairs, string target)
    {
        footer!.KeyValueMetadata = [.. pairs.Select(pair => new KeyValue { Key = pair.Key, Value = pair.Value })];
        using var end = new MemoryStream();
        Thrift.WriteEnding(footer, end);
        RecordFormat.Write(stream, end.GetBuffer().AsSpan(0, (int)end.Length));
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

    private static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private FramedFile DisposedOnFailure(Action begin)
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

    private void WriteStart(IReadOnlyDictionary<string, string> pairs)
    {
        string metadata = string.Join('\0', pairs.Select(pair => $"{pair.Key}={pair.Value}"));
        stream.Write(RecordFormat.Signature);
        RecordFormat.Write(stream, Encoding.UTF8.GetBytes(metadata));
    }

    /// <summary>Registers the frames that are sound, and cuts off what follows them: damage, or a footer.</summary>
    private void KeepSoundFrames()
    {
        long soundLength = 0;
        foreach ((long offset, ArraySegment<byte> payload) in RecordFormat.ReadAll(stream))
        {
            bool isMetadata = soundLength == 0;
            if (!isMetadata)
            {
                if (!payload.AsSpan().StartsWith(Frame.Magic))
                {
                    break;
                }

                using var frame = Frame.FromPayload(payload);
                Register(frame, offset);
            }

            soundLength = offset + payload.Count;
        }

        stream.Position = soundLength;
        stream.SetLength(soundLength);
    }

    /// <summary>Adds a frame's row group to the footer, with offsets that count from the start of this file.</summary>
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

        if (footer is null)
        {
            footer = frame.Footer;
        }
        else
        {
            footer.RowGroups.Add(group);
            footer.NumRows += group.NumRows;
        }
    }
}
