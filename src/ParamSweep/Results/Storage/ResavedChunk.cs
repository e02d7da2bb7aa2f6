using System.Globalization;
using ParamSweep.Input.Tables;
using Parquet;
using Parquet.Schema;

namespace ParamSweep.Results.Storage;

/// <summary>Moves a column that another tool has written into a batch.</summary>
internal static class ResavedChunk
{
    public static ColumnType TypeOf(DataField field) => Type.GetTypeCode(field.ClrType) switch
    {
        TypeCode.Boolean => ColumnType.Flag,
        TypeCode.Double or TypeCode.Single or TypeCode.Decimal => ColumnType.Number,
        TypeCode.SByte or TypeCode.Byte or TypeCode.Int16 or TypeCode.UInt16 or TypeCode.Int32 => ColumnType.Count,
        TypeCode.UInt32 or TypeCode.Int64 or TypeCode.UInt64 => ColumnType.Index,
        _ => ColumnType.Text,
    };

    /// <param name="field">Null if this file lacks the column, whose cells are then null.</param>
    public static void Read(ParquetRowGroupReader group, DataField? field, ResultBatch batch, int index)
    {
        Column column = batch.Columns[index];
        List<string> labels = [.. column.Labels];
        Func<int, object?> cells = field is null ? _ => null : ParquetCells.Read(group, field);
        for (int row = 0; row < batch.Count; row++)
        {
            object? cell = cells(row);
            batch.Texts[index]?[row] = cell is null ? null : ParquetCells.Text(cell);
            batch.Values[index][row] = column.Type switch
            {
                _ when cell is null => double.NaN,
                ColumnType.Text => double.NaN,
                ColumnType.Label => labels.IndexOf(ParquetCells.Text(cell)),
                _ => Convert.ToDouble(cell, CultureInfo.InvariantCulture),
            };
        }
    }
}
