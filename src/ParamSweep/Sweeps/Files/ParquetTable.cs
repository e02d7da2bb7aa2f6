using System.Globalization;
using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace ParamSweep.Sweeps.Files;

/// <summary>Any Parquet file's flat columns as cells of text, so that it is checked like any other table.</summary>
internal sealed class ParquetTable : IDisposable
{
    private readonly string path;
    private readonly ParquetReader reader;
    private readonly DataField[] fields;

    public ParquetTable(string path)
    {
        this.path = path;
        reader = Checked(() => ParquetReader.CreateAsync(path).Result);
        fields = Checked(() => reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToArray());
    }

    public string[] Header => [.. fields.Select(data => data.Name.Trim())];

    public static bool Is(string path) =>
        File.Exists(path) && Path.GetExtension(path).ToUpperInvariant() is ".PARQUET" or ".PQ";

    public IEnumerable<Record> Rows()
    {
        long line = 0;
        foreach (ParquetRowGroupReader group in reader.RowGroups)
        {
            Func<int, string>[] columns =
                Checked(() => Array.ConvertAll(fields, field => (Func<int, string>)typeof(ParquetTable)
                .GetMethod(nameof(Column), BindingFlags.NonPublic | BindingFlags.Static)!
                .MakeGenericMethod(field.ClrType).Invoke(null, [group, field])!));
            for (int row = 0; row < group.RowCount; row++)
            {
                int at = row;
                yield return new Record(++line, Array.ConvertAll(columns, column => column(at)));
            }
        }
    }

    public void Dispose() => reader.DisposeAsync().AsTask().GetAwaiter().GetResult();

    private static Func<int, string> Column<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (!field.IsNullable)
        {
            var values = new T[group.RowCount];
            group.ReadAsync<T>(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => Text(values[row]);
        }

        var cells = new T?[group.RowCount];
        group.ReadAsync<T>(field, cells.AsMemory()).AsTask().GetAwaiter().GetResult();
        return row => cells[row] is { } cell ? Text(cell) : "";
    }

    private static string Text<T>(T value) => value switch
    {
        ReadOnlyMemory<byte> bytes => Convert.ToHexString(bytes.Span),
        bool flag => flag ? "true" : "false",
        DateTime or DateOnly => string.Create(CultureInfo.InvariantCulture, $"{value:O}"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{value}"),
    };

    private T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
        {
            throw new InputException(
                $"'{path}' cannot be read as Parquet: {fault.GetBaseException().Message}",
                "Write it again, or give it as CSV.");
        }
    }
}
