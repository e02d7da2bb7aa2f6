using System.Buffers;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;

namespace ParamSweep.Results;

/// <summary>
/// One column of a row group, as Parquet holds it: the values that are not null, and which rows have one.
/// </summary>
internal static class ParquetChunk
{
    public static DataField Field(Column column) => column.Type switch
    {
        ColumnType.Number => new DataField<double?>(column.Name),
        ColumnType.Count => new DataField<int?>(column.Name),
        ColumnType.Flag => new DataField<bool?>(column.Name),
        _ => new DataField<string>(column.Name, nullable: true),
    };

    /// <summary>Copies a column out of its batch. The result writes it, and may be called once.</summary>
    public static Func<ParquetRowGroupWriter, Task> Pack(Column column, DataField field, ReadOnlySpan<double> values) =>
        column.Type switch
        {
            ColumnType.Number => Pack(field, values, value => value),
            ColumnType.Count => Pack(field, values, value => (int)value),
            ColumnType.Flag => Pack(field, values, value => value != 0),
            _ => Pack(field, values, value => column.Labels[(int)value].AsMemory()),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Func<ParquetRowGroupWriter,
        Task> Pack<T>(DataField field, ReadOnlySpan<double> values, Func<double, T> convert)
        where T : struct
    {
        (int rows, int count) = (values.Length, 0);
        (T[] present, int[] levels) = (ArrayPool<T>.Shared.Rent(rows), ArrayPool<int>.Shared.Rent(rows));
        for (int row = 0; row < rows; row++)
        {
            levels[row] = double.IsNaN(values[row]) ? 0 : 1;
            if (levels[row] == 1)
            {
                present[count++] = convert(values[row]);
            }
        }

        return async group =>
        {
            await group.WriteAllPartsAsync<T>(
                field, present.AsMemory(0, count), levels.AsMemory(0, rows), null, default);
            ArrayPool<T>.Shared.Return(present);
            ArrayPool<int>.Shared.Return(levels);
        };
    }
}
