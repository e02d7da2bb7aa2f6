using System.Globalization;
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
        reader = Checked(() => Open(path));
        fields = Checked(() => ParquetCells.FlatFields(reader.Schema));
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

    private static ParquetReader Open(string path)
    {
        Stream file = ParquetGuard.OpenRead(path);
        try
        {
            ParquetGuard.CheckFooter(file);
            return ParquetReader.CreateAsync(file, leaveStreamOpen: false).Result;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static Func<int, string> AnyColumn(ParquetRowGroupReader group, DataField field)
    {
        Func<int, object?> cells = ParquetCells.Read(group, field);
        return row => Text(cells(row));
    }

    private static string Text(object? cell) => cell switch
    {
        null => "",
        TimeOnly time => time.ToString(CultureInfo.InvariantCulture),
        _ => ParquetCells.Text(cell),
    };

    /// <summary>The ticks in the unit that a column of dates counts in.</summary>
    private static decimal TicksPerUnit(Meta.SchemaElement column)
    {
        if (column.Type == Meta.Type.INT32)
        {
            return TimeSpan.TicksPerDay;
        }

        Meta.TimeUnit? unit = column.LogicalType?.TIMESTAMP?.Unit;
        if (unit?.NANOS is not null)
        {
            return 1m / TimeSpan.NanosecondsPerTick;
        }

        bool isMicroseconds = unit?.MICROS is not null || column.ConvertedType == Meta.ConvertedType.TIMESTAMP_MICROS;
        return isMicroseconds ? TimeSpan.TicksPerMicrosecond : TimeSpan.TicksPerMillisecond;
    }

    /// <param name="count">The units since 1970 began, or null.</param>
    private static string DateText(object? count, decimal ticksPerUnit)
    {
        if (count is null)
        {
            return "";
        }

        decimal ticks = Convert.ToInt64(count, CultureInfo.InvariantCulture) * ticksPerUnit;
        return Text(DateTime.UnixEpoch.AddTicks((long)ticks));
    }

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
        decimal ticksPerUnit = TicksPerUnit(element);
        Type integer = element.Type == Meta.Type.INT32 ? typeof(int) : typeof(long);
        var schema = new ParquetSchema(new DataField(field.Name, integer, field.IsNullable));
        Func<int, object?> counts = ParquetCells.Read(group, schema.DataFields[0]);
        string[] dates =
            [.. Enumerable.Range(0, (int)group.RowCount).Select(row => DateText(counts(row), ticksPerUnit))];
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
