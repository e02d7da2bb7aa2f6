using System.Globalization;
using System.Text;

namespace ParamSweep.Results;

/// <summary>
/// Writes CSV. Names are letters, digits and _, so no cell needs quotes or can be taken for a formula.
/// </summary>
internal sealed class CsvResultWriter : ResultWriter
{
    private readonly FileStream stream;

    public CsvResultWriter(string path, IReadOnlyList<Column> columns)
        : base(path)
    {
        stream = File.Create(Draft);
        stream.Write(Encoding.UTF8.GetBytes($"row,{string.Join(',', columns.Select(column => column.Name))}\n"));
    }

    public override EncodedBatch Encode(ResultBatch batch)
    {
        var text = new StringBuilder();
        for (int row = 0; row < batch.Count; row++)
        {
            text.Append(batch.Rows[row]);
            for (int i = 0; i < batch.Columns.Count; i++)
            {
                double value = batch.Values[i][row];
                text.Append(',');
                _ = batch.Columns[i].Type switch
                {
                    _ when double.IsNaN(value) => text,
                    ColumnType.Flag => text.Append(value != 0 ? "true" : "false"),
                    ColumnType.Label => text.Append(batch.Columns[i].Labels[(int)value]),
                    _ => text.Append(CultureInfo.InvariantCulture, $"{value}"),
                };
            }

            text.Append('\n');
        }

        return new Lines(Encoding.UTF8.GetBytes(text.ToString()));
    }

    public override void Append(EncodedBatch batch) => stream.Write(((Lines)batch).Bytes);

    public override void Commit()
    {
        stream.Flush(flushToDisk: true);
        stream.Dispose();
        File.Move(Draft, Target, overwrite: true);
    }

    protected override void Abandon() => stream.Dispose();

    private sealed record Lines(byte[] Bytes) : EncodedBatch;
}
