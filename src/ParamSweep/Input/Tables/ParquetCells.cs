using System.Globalization;
using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace ParamSweep.Input.Tables;

/// <summary>Reads a column that another tool has written, whichever of Parquet's flat types it chose.</summary>
internal static class ParquetCells
{
    private static readonly MethodInfo ReadOfType =
        typeof(ParquetCells).GetMethod(nameof(ReadTyped), BindingFlags.NonPublic | BindingFlags.Static)!;

    /// <summary>The columns that hold one value in each row, and not lists, maps or structures.</summary>
    public static DataField[] FlatFields(ParquetSchema schema) =>
        [.. schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];

    /// <returns>A function that gives the cell in each row of the group, or null.</returns>
    public static Func<int, object?> Read(ParquetRowGroupReader group, DataField field) =>
        (Func<int, object?>)ReadOfType.MakeGenericMethod(field.ClrType).Invoke(null, [group, field])!;

    public static string Text(object cell) => cell switch
    {
        ReadOnlyMemory<byte> bytes => Convert.ToHexString(bytes.Span),
        bool flag => flag ? "true" : "false",
        DateTime or DateOnly or TimeOnly => string.Create(CultureInfo.InvariantCulture, $"{cell:O}"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{cell}"),
    };

    private static Func<int, object?> ReadTyped<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (!field.IsNullable)
        {
            var values = new T[group.RowCount];
            group.ReadAsync<T>(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => values[row];
        }

        var cells = new T?[group.RowCount];
        group.ReadAsync<T>(field, cells.AsMemory()).AsTask().GetAwaiter().GetResult();
        return row => cells[row];
    }
}
