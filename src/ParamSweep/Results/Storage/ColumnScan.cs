using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ParamSweep.Results.Storage;

/// <summary>Passes over a column of a batch, a vector at a time.</summary>
internal static class ColumnScan
{
    /// <summary>How many values at the start are null if the first is, and are not if it is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int RunOfNullsOrValues(ReadOnlySpan<double> values)
    {
        bool isNull = double.IsNaN(values[0]);
        Vector<long> expected = isNull ? Vector<long>.Zero : Vector<long>.AllBitsSet;
        int length = 0;
        for (; length + Vector<double>.Count <= values.Length; length += Vector<double>.Count)
        {
            // Only NaN differs from itself.
            var some = new Vector<double>(values[length..]);
            if (Vector.Equals(some, some) != expected)
            {
                break;
            }
        }

        while (length < values.Length && double.IsNaN(values[length]) == isNull)
        {
            length++;
        }

        return length;
    }

    /// <summary>The runs of one label in a column that has no nulls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<(int Length, int Label)> Runs(ReadOnlySpan<double> positions)
    {
        List<(int Length, int Label)> runs = [];
        while (!positions.IsEmpty)
        {
            ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(positions);
            int next = bits.IndexOfAnyExcept(bits[0]);
            int length = next < 0 ? bits.Length : next;
            runs.Add((length, (int)positions[0]));
            positions = positions[length..];
        }

        return runs;
    }

    /// <summary>The least and greatest of at least one value, none of which is null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (T Least, T Greatest) Extremes<T>(ReadOnlySpan<T> values)
        where T : unmanaged, INumber<T>
    {
        var low = new Vector<T>(values[0]);
        Vector<T> high = low;
        int done = 0;
        for (; done + Vector<T>.Count <= values.Length; done += Vector<T>.Count)
        {
            var some = new Vector<T>(values[done..]);
            low = Vector.MinNative(low, some);
            high = Vector.MaxNative(high, some);
        }

        T least = values[0];
        T greatest = least;
        for (int lane = 0; lane < Vector<T>.Count; lane++)
        {
            least = T.Min(least, low[lane]);
            greatest = T.Max(greatest, high[lane]);
        }

        foreach (T value in values[done..])
        {
            least = T.Min(least, value);
            greatest = T.Max(greatest, value);
        }

        return (least, greatest);
    }
}
