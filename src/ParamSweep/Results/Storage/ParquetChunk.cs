using System.Buffers;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;

namespace ParamSweep.Results.Storage;

/// <summary>Moves one column between a batch and a Parquet row group, which holds only what is not null.</summary>
internal static class ParquetChunk
{
    public static DataField Field(Column column) => column.Type switch
    {
        ColumnType.Number => new DataField<double?>(column.Name),
        ColumnType.Count => new DataField<int?>(column.Name),
        ColumnType.Index => new DataField<long?>(column.Name),
        ColumnType.Flag => new DataField<bool?>(column.Name),
        _ => new DataField<string>(column.Name, nullable: true),
    };

    public static void Write(ParquetRowGroupWriter group, DataField field, ResultBatch batch, int index)
    {
        ReadOnlySpan<double> values = batch.Values[index].AsSpan(0, batch.Count);
        string[] labels = [.. batch.Columns[index].Labels];
        switch (batch.Columns[index].Type)
        {
            case ColumnType.Number:
                Write(group, field, values, value => value);
                break;
            case ColumnType.Count:
                Write(group, field, values, value => (int)value);
                break;
            case ColumnType.Index:
                Write(group, field, values, value => (long)value);
                break;
            case ColumnType.Flag:
                Write(group, field, values, value => value != 0);
                break;
            case ColumnType.Label:
                Write(group, field, values, value => labels[(int)value].AsMemory());
                break;
            default:
                group.WriteAsync(field, batch.Texts[index]![..batch.Count]).GetAwaiter().GetResult();
                break;
        }
    }

    public static void Read(ParquetRowGroupReader group, DataField field, ResultBatch batch, int index)
    {
        double[] values = batch.Values[index];
        string[] labels = [.. batch.Columns[index].Labels];
        switch (batch.Columns[index].Type)
        {
            case ColumnType.Number:
                Read<double>(group, field, values, value => value);
                break;
            case ColumnType.Count:
                Read<int>(group, field, values, value => value);
                break;
            case ColumnType.Index:
                Read<long>(group, field, values, value => value);
                break;
            case ColumnType.Flag:
                Read<bool>(group, field, values, value => value ? 1 : 0);
                break;
            case ColumnType.Label:
                Read<ReadOnlyMemory<char>>(group, field, values, value => Position(labels, value.Span));
                break;
            default:
                Array.Fill(values, double.NaN);
                group.ReadAsync(field, batch.Texts[index].AsMemory(0, batch.Count)).AsTask().GetAwaiter().GetResult();
                break;
        }
    }

    private static int Position(string[] labels, ReadOnlySpan<char> label)
    {
        for (int i = 0; i < labels.Length; i++)
        {
            if (label.SequenceEqual(labels[i]))
            {
                return i;
            }
        }

        throw new InvalidDataException($"'{label}' is not a value of its column.");
    }

    private static void Write<T>(
        ParquetRowGroupWriter group, DataField field, ReadOnlySpan<double> values, Func<double, T> convert)
        where T : struct
    {
        T[] present = ArrayPool<T>.Shared.Rent(values.Length);
        int[] levels = ArrayPool<int>.Shared.Rent(values.Length);
        int count = Pack(values, present, levels, convert);
        group.WriteAllPartsAsync<T>(field, present.AsMemory(0, count), levels.AsMemory(0, values.Length), null, default)
            .GetAwaiter().GetResult();
        ArrayPool<T>.Shared.Return(present);
        ArrayPool<int>.Shared.Return(levels);
    }

    /// <summary>Gathers the values that are not null, and sets each row's definition level: 1 if it has one.</summary>
    /// <returns>How many values there are.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Pack<T>(ReadOnlySpan<double> values, T[] present, int[] levels, Func<double, T> convert)
    {
        int count = 0;
        for (int row = 0; row < values.Length; row++)
        {
            double value = values[row];
            levels[row] = double.IsNaN(value) ? 0 : 1;
            if (!double.IsNaN(value))
            {
                // The JIT folds this test away, which spares columns of doubles a call for each value.
                present[count++] = typeof(T) == typeof(double) ? (T)(object)value : convert(value);
            }
        }

        return count;
    }

    private static void Read<T>(ParquetRowGroupReader group, DataField field, double[] values, Func<T, double> convert)
        where T : struct
    {
        int rows = (int)group.RowCount;
        T?[] cells = ArrayPool<T?>.Shared.Rent(rows);
        Array.Clear(cells);
        group.ReadAsync<T>(field, cells.AsMemory(0, rows)).AsTask().GetAwaiter().GetResult();
        for (int row = 0; row < rows; row++)
        {
            values[row] = cells[row] is { } cell ? convert(cell) : double.NaN;
        }

        ArrayPool<T?>.Shared.Return(cells);
    }
}
