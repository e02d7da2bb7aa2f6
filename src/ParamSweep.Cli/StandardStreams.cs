using System.Text;
using Microsoft.Win32.SafeHandles;
using ParamSweep.Results;

namespace ParamSweep.Cli;

/// <summary>The process's own streams, which say truly what is wrong when they cannot be written to.</summary>
internal static class StandardStreams
{
    private const int BadDescriptor = 9;
    private const int BrokenPipe = 32;

    private static readonly bool IsEmbedded = Environment.GetEnvironmentVariable("PARAMSWEEP_EMBEDDED") == "1";

    public static Terminal Open() => new(
        Text(new Guarded(Console.OpenStandardOutput().Write)),
        Text(new Guarded(Tell)),
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb")
    {
        Data = new Guarded(Pour),
        IsOutputScreen = !Console.IsOutputRedirected,
        IsEmbedded = IsEmbedded,
    };

    private static TextWriter Text(Stream stream)
    {
        Encoding encoding = OperatingSystem.IsWindows() && !IsEmbedded ? Console.Out.Encoding : new UTF8Encoding(false);
        return TextWriter.Synchronized(new StreamWriter(stream, encoding) { AutoFlush = true });
    }

    private static void Tell(ReadOnlySpan<byte> bytes)
    {
        try
        {
            using Stream error = Console.OpenStandardError();
            error.Write(bytes);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say so, and a message that cannot be shown is no reason to stop a run.
        }
    }

    /// <summary>
    /// The console's stream hides that a pipe's reader has left, so a run into <c>head</c> would go on for nobody.
    /// The first byte is written past it, to find that out.
    /// </summary>
    private static void Pour(ReadOnlySpan<byte> bytes)
    {
        using Stream output = Console.OpenStandardOutput();
        if (!OperatingSystem.IsWindows() && !bytes.IsEmpty)
        {
            try
            {
                using var direct = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0);
                if (!direct.CanSeek)
                {
                    direct.Write(bytes[..1]);
                    bytes = bytes[1..];
                }
            }
            catch (IOException fault) when (fault.HResult != BrokenPipe)
            {
                // The console's stream waits for a full pipe, and reports any other fault.
            }
        }

        output.Write(bytes);
    }

    private static string Cause(Exception fault) => fault.GetBaseException().HResult switch
    {
        BadDescriptor => "it is closed.",
        BrokenPipe => "its reader has closed it.",
        _ => FileSystem.Cause(fault),
    };

    /// <summary>Passes bytes on, and names standard output in any fault. Disposing it closes nothing.</summary>
    private sealed class Guarded(Action<ReadOnlySpan<byte>> write) : Stream
    {
        public override bool CanRead => false;

        public override bool CanSeek => false;

        public override bool CanWrite => true;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            try
            {
                write(buffer);
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                throw new StreamException($"Cannot write to standard output: {Cause(fault)}", fault);
            }
        }

        public override void Flush()
        {
        }

        public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();
    }
}
