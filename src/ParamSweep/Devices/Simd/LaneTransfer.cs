using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Simd;

/// <summary>Copies rows' inputs from a batch's columns into a group of lanes, and their outputs back.</summary>
internal sealed unsafe class LaneTransfer<T>(KernelProgram program, SlotLayout layout, int lanes)
    where T : unmanaged, INumberBase<T>
{
    private readonly int inputCount = program.InputCount;

    /// <summary>Where in a group each input, and then each output, has its first lane.</summary>
    private readonly int[] places =
        [.. Enumerable.Range(0, program.InputCount + program.OutputCount).Select(slot => layout[slot] / sizeof(T))];

    /// <summary>
    /// Loads consecutive rows. Lanes beyond the last get its inputs too, so that they compute with ordinary numbers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(double[][] columns, int first, int used, T* group)
    {
        bool isWhole = typeof(T) == typeof(double) && used == lanes;
        for (int input = 0; input < inputCount; input++)
        {
            Span<double> values = columns[input].AsSpan(first, used);
            T* slot = group + places[input];
            if (isWhole)
            {
                CopyVector(ref values[0], ref *(double*)slot);
                continue;
            }

            for (int lane = 0; lane < lanes; lane++)
            {
                slot[lane] = T.CreateTruncating(values[Math.Min(lane, used - 1)]);
            }
        }
    }

    /// <param name="rows">The row in each of the group's first lanes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Store(T* group, ReadOnlySpan<int> rows, double[][] columns)
    {
        bool isWhole = typeof(T) == typeof(double) && rows.Length == lanes && AreConsecutive(rows);
        for (int output = inputCount; output < places.Length; output++)
        {
            double[] column = columns[output];
            T* slot = group + places[output];
            if (isWhole)
            {
                CopyVector(ref *(double*)slot, ref column.AsSpan(rows[0], lanes)[0]);
                continue;
            }

            for (int lane = 0; lane < rows.Length; lane++)
            {
                column[rows[lane]] = double.CreateTruncating(slot[lane]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreConsecutive(ReadOnlySpan<int> rows)
    {
        bool areConsecutive = true;
        for (int lane = 1; lane < rows.Length; lane++)
        {
            areConsecutive &= rows[lane] == rows[0] + lane;
        }

        return areConsecutive;
    }

    /// <summary>In one move, since a vector that is stored in pieces is slow to load whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CopyVector(ref double source, ref double target)
    {
        if (lanes == Vector256<double>.Count)
        {
            Vector256.LoadUnsafe(ref source).StoreUnsafe(ref target);
        }
        else if (lanes == Vector512<double>.Count)
        {
            Vector512.LoadUnsafe(ref source).StoreUnsafe(ref target);
        }
        else
        {
            Vector128.LoadUnsafe(ref source).StoreUnsafe(ref target);
        }
    }
}
