using System.Buffers;
using Parquet;
using Parquet.Schema;

namespace ParamSweep.Results.Storage;

/// <summary>Gives a column its Parquet type, and reads it from a row group into a batch.</summary>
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
