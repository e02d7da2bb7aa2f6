using System.Globalization;
using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace ParamSweep.Results.Storage;

/// <summary>Reads a column that another tool has written, whichever of Parquet's flat types it chose.</summary>
internal static class ResavedChunk
{
    private static readonly MethodInfo CellsOfType =
        typeof(ResavedChunk).GetMethod(nameof(TypedCells), BindingFlags.NonPublic | BindingFlags.Static)!;

    public static ColumnType TypeOf(DataField field) => Type.GetTypeCode(field.ClrType) switch
    {
        TypeCode.Boolean => ColumnType.Flag,
        TypeCode.Double or TypeCode.Single or TypeCode.Decimal => ColumnType.Number,
        TypeCode.SByte or TypeCode.Byte or TypeCode.Int16 or TypeCode.UInt16 or TypeCode.Int32 => ColumnType.Count,
        TypeCode.UInt32 or TypeCode.Int64 or TypeCode.UInt64 => ColumnType.Index,
        _ => ColumnType.Text,
    };

    /// <summary>Gives the cell in each row of the group, or null.</summary>
    public static Func<int, object?> Cells(ParquetRowGroupReader group, DataField field) =>
        (Func<int, object?>)CellsOfType.MakeGenericMethod(field.ClrType).Invoke(null, [group, field])!;

    /// <param name="field">Null if this file lacks the column, whose cells are then null.</param>
    public static void Read(ParquetRowGroupReader group, DataField? field, ResultBatch batch, int index)
    {
        Column column = batch.Columns[index];
        List<string> labels = [.. column.Labels];
        Func<int, object?> cells = field is null ? _ => null : Cells(group, field);
        for (int row = 0; row < batch.Count; row++)
        {
            object? cell = cells(row);
            batch.Texts[index]?[row] = cell is null ? null : Text(cell);
            batch.Values[index][row] = column.Type switch
            {
                _ when cell is null => double.NaN,
                ColumnType.Text => double.NaN,
                ColumnType.Label => labels.IndexOf(Text(cell)),
                _ => Convert.ToDouble(cell, CultureInfo.InvariantCulture),
            };
        }
    }

    public static string Text(object cell) => cell switch
    {
        ReadOnlyMemory<byte> bytes => Convert.ToHexString(bytes.Span),
        bool flag => flag ? "true" : "false",
        DateTime or DateOnly or TimeOnly => string.Create(CultureInfo.InvariantCulture, $"{cell:O}"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{cell}"),
    };

    private static Func<int, object?> TypedCells<T>(ParquetRowGroupReader group, DataField field)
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
