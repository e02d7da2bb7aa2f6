using System.Runtime.InteropServices;
using System.Text;

namespace ParamSweep.Results.Storage;

/// <summary>
/// Writes a .cols file: typed columns that NumPy and base R read exactly, with no library. kernels-docs/storage.md
/// gives the format.
/// </summary>
internal static class ColumnFile
{
    private const string Signature = "paramsweep columns 1";

    public static void Write(Stream stream, IEnumerable<ResultBatch> batches)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        bool hasHeader = false;
        foreach (ResultBatch batch in batches)
        {
            if (!hasHeader)
            {
                WriteHeader(writer, batch);
                hasHeader = true;
            }

            WriteRows(writer, batch);
        }
    }

    private static void WriteHeader(BinaryWriter writer, ResultBatch batch)
    {
        List<string> names = [.. batch.Columns.Select(column => column.Name)];
        List<string> types = [.. batch.Columns.Select(column => Labels.Of(column.Type))];
        if (batch.IsNumbered)
        {
            names.Insert(0, "row");
            types.Insert(0, "row");
        }

        WriteStrings(writer, [Signature]);
        WriteStrings(writer, names);
        WriteStrings(writer, types);
        foreach (Column column in batch.Columns.Where(column => column.Type == ColumnType.Label))
        {
            WriteStrings(writer, column.Labels);
        }
    }

    private static void WriteRows(BinaryWriter writer, ResultBatch batch)
    {
        writer.Write(batch.Count);
        if (batch.IsNumbered)
        {
            writer.Write(MemoryMarshal.AsBytes(batch.Rows.AsSpan(0, batch.Count)));
        }

        for (int i = 0; i < batch.Columns.Count; i++)
        {
            if (batch.Texts[i] is { } texts)
            {
                WriteStrings(writer, texts[..batch.Count]);
            }
            else
            {
                writer.Write(MemoryMarshal.AsBytes(batch.Values[i].AsSpan(0, batch.Count)));
            }
        }
    }

    private static void WriteStrings(BinaryWriter writer, IReadOnlyList<string?> strings)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(string.Concat(strings.Select(text => $"{text?.Replace('\0', ' ')}\0")));
        writer.Write(strings.Count);
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }
}
