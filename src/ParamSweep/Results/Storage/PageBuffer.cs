using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace ParamSweep.Results.Storage;

/// <summary>The body of a Parquet page, in the plain and run-length encodings. Hosts must be little-endian.</summary>
internal sealed class PageBuffer
{
    private readonly ArrayBufferWriter<byte> bytes = new();

    public ReadOnlySpan<byte> Bytes => bytes.WrittenSpan;

    public void Clear() => bytes.ResetWrittenCount();

    public void Write(ReadOnlySpan<byte> raw) => bytes.Write(raw);

    public void Write<T>(T value)
        where T : unmanaged => Take<T>(1)[0] = value;

    /// <summary>A string's length in bytes, and then its UTF-8.</summary>
    public void Write(string text)
    {
        int length = Encoding.UTF8.GetByteCount(text);
        Write(length);
        Encoding.UTF8.GetBytes(text, Take<byte>(length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteWhole<T>(ReadOnlySpan<double> values)
        where T : unmanaged, IBinaryInteger<T>
    {
        Span<T> whole = Take<T>(values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            whole[i] = T.CreateTruncating(values[i]);
        }
    }

    /// <summary>Eight flags to a byte, the first in its lowest bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteBits(ReadOnlySpan<double> flags)
    {
        Span<byte> packed = Take<byte>((flags.Length + 7) / 8);
        packed.Clear();
        for (int i = 0; i < flags.Length; i++)
        {
            packed[i >> 3] |= (byte)((flags[i] != 0 ? 1 : 0) << (i & 7));
        }
    }

    /// <summary>Twice the run's length, seven bits to a byte, and then its value in whole bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteRun(int length, int value, int bitWidth)
    {
        Span<byte> run = bytes.GetSpan(2 * sizeof(long));
        int used = 0;
        uint header = (uint)length << 1;
        for (; header > 0x7F; header >>= 7)
        {
            run[used++] = (byte)(header | 0x80);
        }

        run[used++] = (byte)header;
        for (int shift = 0; shift < bitWidth; shift += 8)
        {
            run[used++] = (byte)(value >> shift);
        }

        bytes.Advance(used);
    }

    private Span<T> Take<T>(int count)
        where T : unmanaged
    {
        int length = count * Unsafe.SizeOf<T>();
        Span<byte> room = bytes.GetSpan(length)[..length];
        bytes.Advance(length);
        return MemoryMarshal.Cast<byte, T>(room);
    }
}
