using System.Globalization;
using System.Reflection;
using Parquet;
using Parquet.Schema;
using Meta = Parquet.Meta;

namespace ParamSweep.Input.Tables;

/// <summary>Any Parquet file's flat columns as cells of text, so that it is checked like any other table.</summary>
internal sealed class ParquetTable : IDisposable
{
    private readonly string path;
    private readonly ParquetReader reader;
    private readonly DataField[] fields;
    private readonly IReadOnlyCollection<string> wanted;
    private readonly ICollection<string> warnings;

    /// <param name="wanted">The columns that must be readable. Any other that is not gets a warning.</param>
    public ParquetTable(string path, IReadOnlyCollection<string> wanted, ICollection<string> warnings)
    {
        this.path = path;
        this.wanted = wanted;
        this.warnings = warnings;
        reader = Checked(() => ParquetReader.CreateAsync(path).Result);
        fields = Checked(() => reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToArray());
        foreach (Field nested in reader.Schema.Fields.Where(field => !fields.Contains(field)))
        {
            warnings.Add($"{path}: the column '{nested.Name}' holds lists or records, and is left out.");
        }
    }

    public string[] Header => [.. fields.Select(data => data.Name.Trim())];

    public static bool Is(string path) =>
        File.Exists(path) && Path.GetExtension(path).ToUpperInvariant() is ".PARQUET" or ".PQ";

    public IEnumerable<Record> Rows()
    {
        long line = 0;
        foreach (ParquetRowGroupReader group in reader.RowGroups)
        {
            Func<int, string>[] columns = Array.ConvertAll(fields, field => Cells(group, field));
            for (int row = 0; row < group.RowCount; row++)
            {
                int at = row;
                yield return new Record(++line, Array.ConvertAll(columns, column => column(at)));
            }
        }
    }

    public void Dispose() => reader.DisposeAsync().AsTask().GetAwaiter().GetResult();

    private static Func<int, string> AnyColumn(ParquetRowGroupReader group, DataField field) =>
        (Func<int, string>)typeof(ParquetTable).GetMethod(nameof(Column), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(field.ClrType).Invoke(null, [group, field])!;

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

    private Func<int, string> Cells(ParquetRowGroupReader group, DataField field)
    {
        try
        {
            return Checked(() => DeltaEncodedDates(group, field) ?? AnyColumn(group, field));
        }
        catch (InputException) when (!wanted.Contains(field.Name.Trim(), StringComparer.OrdinalIgnoreCase))
        {
            string warning = $"{path}: the column '{field.Name}' cannot be read, and is left empty.";
            if (!warnings.Contains(warning))
            {
                warnings.Add(warning);
            }

            return _ => "";
        }
    }

    /// <summary>
    /// Parquet.Net decodes differences only for integers, so dates stored that way are read as the integers that they
    /// are. Null for any other column.
    /// </summary>
    private Func<int, string>? DeltaEncodedDates(ParquetRowGroupReader group, DataField field)
    {
        if ((field.ClrType != typeof(DateTime) && field.ClrType != typeof(DateOnly))
            || group.GetMetadata(field)?.MetaData?.Encodings.Contains(Meta.Encoding.DELTA_BINARY_PACKED) != true)
        {
            return null;
        }

        Meta.SchemaElement element = reader.Metadata!.Schema.Skip(1).First(each => each.Name == field.Name);
        Meta.TimeUnit? unit = element.LogicalType?.TIMESTAMP?.Unit;
        decimal ticks = (element.Type, element.ConvertedType, unit) switch
        {
            (Meta.Type.INT32, _, _) => TimeSpan.TicksPerDay,
            (_, _, { NANOS: not null }) => 1m / TimeSpan.NanosecondsPerTick,
            (_, _, { MICROS: not null }) or (_, Meta.ConvertedType.TIMESTAMP_MICROS, _) => TimeSpan.TicksPerMicrosecond,
            _ => TimeSpan.TicksPerMillisecond,
        };
        Type integer = element.Type == Meta.Type.INT32 ? typeof(int) : typeof(long);
        var schema = new ParquetSchema(new DataField(field.Name, integer, field.IsNullable));
        Func<int, string> counts = AnyColumn(group, schema.DataFields[0]);
        string Date(string count) => count.Length == 0
            ? ""
            : Text(DateTime.UnixEpoch.AddTicks((long)(long.Parse(count, CultureInfo.InvariantCulture) * ticks)));
        string[] dates = [.. Enumerable.Range(0, (int)group.RowCount).Select(counts).Select(Date)];
        return row => dates[row];
    }

    private T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
        {
            throw new InputException(
                $"'{path}' cannot be read as Parquet: {Faults.Reason(fault)}",
                "Write it again, or give it as CSV.");
        }
    }
}
