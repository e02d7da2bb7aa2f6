using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace ParamSweep.Results.Storage;

/// <summary>Writes rows as CSV or TSV, where null is an empty cell and numbers read back exactly.</summary>
internal sealed class Csv(Action<byte[]> write) : IDisposable
{
    /// <summary>The rows that one thread formats at a time.</summary>
    private const int Slice = 1024;

    private readonly char separator = ',';
    private readonly GZipStream? compressor;
    private bool headed;

    /// <summary>Writes to a stream, which it leaves open, in the form that a path's ending asks for.</summary>
    public Csv(Stream stream, string path)
        : this(stream, OutputPath.IsCompressed(path) ? new GZipStream(stream, CompressionLevel.Optimal, true) : null) =>
        separator = OutputPath.IsTabbed(path) ? '\t' : ',';

    private Csv(Stream stream, GZipStream? compressor)
        : this(bytes => (compressor ?? stream).Write(bytes)) => this.compressor = compressor;

    public void Write(IEnumerable<ResultBatch> batches)
    {
        foreach (ResultBatch batch in batches)
        {
            if (!headed)
            {
                IEnumerable<string> names = batch.Columns.Select(column => Cell(column.Name));
                names = batch.IsNumbered ? names.Prepend("row") : names;
                write(Encoding.UTF8.GetBytes($"{string.Join(separator, names)}\n"));
                headed = true;
            }

            var slices = new byte[(batch.Count + Slice - 1) / Slice][];
            Parallel.For(
                0, slices.Length, i => slices[i] = Lines(batch, i * Slice, Math.Min(batch.Count, (i + 1) * Slice)));
            Array.ForEach(slices, write);
        }
    }

    public void Dispose() => compressor?.Dispose();

    /// <summary>Text as a cell. An apostrophe goes before whatever a spreadsheet would run as a formula.</summary>
    private static string Cell(string text)
    {
        bool formula = (text is ['\t' or '\r', ..] || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
            && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                && double.IsFinite(number));
        string safe = formula ? $"'{text}" : text;
        return !safe.Any(",;\t\"\r\n".Contains) ? safe : $"\"{safe.Replace("\"", "\"\"")}\"";
    }

    private byte[] Lines(ResultBatch batch, int first, int end)
    {
        var text = new StringBuilder();
        string[][] labels = [.. batch.Columns.Select(column => column.Labels.Select(Cell).ToArray())];
        for (int row = first; row < end; row++)
        {
            _ = batch.IsNumbered ? text.Append(batch.Rows[row]) : text;
            for (int i = 0; i < batch.Columns.Count; i++)
            {
                double value = batch.Values[i][row];
                text.Append(separator, batch.IsNumbered || i > 0 ? 1 : 0);
                _ = batch.Columns[i].Type switch
                {
                    ColumnType.Text => text.Append(Cell(batch.Texts[i]![row] ?? "")),
                    _ when double.IsNaN(value) => text,
                    ColumnType.Flag => text.Append(value != 0 ? "true" : "false"),
                    ColumnType.Label => text.Append(labels[i][(int)value]),
                    ColumnType.Index => text.Append(CultureInfo.InvariantCulture, $"{(long)value}"),
                    _ => text.Append(CultureInfo.InvariantCulture, $"{value}"),
                };
            }

            text.Append('\n');
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }
}
