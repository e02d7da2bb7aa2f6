using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace ParamSweep.Results.Storage;

/// <summary>Writes rows as CSV or TSV, where null is an empty cell and numbers read back exactly.</summary>
internal sealed class Csv : IDisposable
{
    /// <summary>The rows that one thread formats at a time.</summary>
    private const int SliceRows = 1024;

    private readonly Action<byte[]> write;
    private readonly char separator = ',';
    private readonly GZipStream? compressor;
    private bool hasHeader;

    /// <summary>Hands CSV to a function, some whole lines at a time.</summary>
    public Csv(Action<byte[]> write) => this.write = write;

    /// <summary>Writes to a stream, which it leaves open, in the form that a path's ending asks for.</summary>
    public Csv(Stream stream, string path)
    {
        separator = OutputPath.IsTabbed(path) ? '\t' : ',';
        if (OutputPath.IsCompressed(path))
        {
            compressor = new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true);
        }

        Stream target = compressor ?? stream;
        write = bytes => target.Write(bytes);
    }

    public void Write(IEnumerable<ResultBatch> batches)
    {
        foreach (ResultBatch batch in batches)
        {
            if (!hasHeader)
            {
                write(Header(batch));
                hasHeader = true;
            }

            var slices = new byte[(batch.Count + SliceRows - 1) / SliceRows][];
            Parallel.For(0, slices.Length, i => slices[i] = Lines(batch, i * SliceRows));
            Array.ForEach(slices, write);
        }
    }

    public void Dispose() => compressor?.Dispose();

    /// <summary>Text as a cell. An apostrophe goes before whatever a spreadsheet would run as a formula.</summary>
    private static string Cell(string text)
    {
        string safe = LooksLikeFormula(text) ? $"'{text}" : text;
        bool needsQuotes = safe.Any(",;\t\"\r\n".Contains);
        return needsQuotes ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe;
    }

    private static bool LooksLikeFormula(string text)
    {
        bool beginsLikeOne = text is ['\t' or '\r', ..] || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..];
        if (!beginsLikeOne)
        {
            return false;
        }

        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return !isNumber || !double.IsFinite(number);
    }

    /// <param name="labels">The column's labels, as cells.</param>
    private static void AppendValue(StringBuilder text, ColumnType type, double value, string[] labels)
    {
        switch (type)
        {
            case ColumnType.Flag:
                text.Append(value != 0 ? "true" : "false");
                break;
            case ColumnType.Label:
                text.Append(labels[(int)value]);
                break;
            case ColumnType.Index:
                text.Append(CultureInfo.InvariantCulture, $"{(long)value}");
                break;
            default:
                text.Append(CultureInfo.InvariantCulture, $"{value}");
                break;
        }
    }

    private byte[] Header(ResultBatch batch)
    {
        IEnumerable<string> names = batch.Columns.Select(column => Cell(column.Name));
        if (batch.IsNumbered)
        {
            names = names.Prepend("row");
        }

        return Encoding.UTF8.GetBytes($"{string.Join(separator, names)}\n");
    }

    /// <summary>The lines of the slice that begins at a row of the batch.</summary>
    private byte[] Lines(ResultBatch batch, int first)
    {
        var text = new StringBuilder();
        string[][] labels = [.. batch.Columns.Select(column => column.Labels.Select(Cell).ToArray())];
        int end = Math.Min(batch.Count, first + SliceRows);
        for (int row = first; row < end; row++)
        {
            if (batch.IsNumbered)
            {
                text.Append(batch.Rows[row]);
            }

            for (int i = 0; i < batch.Columns.Count; i++)
            {
                if (batch.IsNumbered || i > 0)
                {
                    text.Append(separator);
                }

                ColumnType type = batch.Columns[i].Type;
                double value = batch.Values[i][row];
                if (type == ColumnType.Text)
                {
                    text.Append(Cell(batch.Texts[i]![row] ?? ""));
                }
                else if (!double.IsNaN(value))
                {
                    AppendValue(text, type, value, labels[i]);
                }
            }

            text.Append('\n');
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }
}
