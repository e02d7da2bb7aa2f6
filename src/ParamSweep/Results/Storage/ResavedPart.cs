using System.Globalization;
using ParamSweep.Analysis;
using ParamSweep.Input.Tables;
using Parquet;
using Parquet.Schema;

namespace ParamSweep.Results.Storage;

/// <summary>
/// Reads a result that another tool has saved again. Its rows and columns may be any, in any order and of any type.
/// </summary>
internal sealed class ResavedPart(ParquetPart part)
{
    /// <summary>A column of more labels than this is free text.</summary>
    private const int MostLabels = 1024;

    /// <summary>A batch holds doubles, which miss some whole numbers beyond this.</summary>
    private const decimal LargestExact = 1L << 53;

    private readonly DataField[] fields = ParquetCells.FlatFields(part.Reader.Schema);

    public bool IsNumbered => RowField is not null;

    /// <summary>The columns of lists, maps and structures, which are not read.</summary>
    public IEnumerable<string> Nested => part.Reader.Schema.Fields.Except(fields).Select(nested => nested.Name);

    private DataField? RowField => Array.Find(fields, data =>
        data.Name == "row" && ResavedChunk.TypeOf(data) is ColumnType.Index or ColumnType.Count or ColumnType.Number);

    private IEnumerable<ParquetRowGroupReader> Groups => part.Reader.RowGroups.Where(group => group.RowCount > 0);

    /// <param name="pairs">The result's metadata, which lists the labels that its columns began with.</param>
    public IReadOnlyList<Column> Columns(IReadOnlyDictionary<string, string> pairs)
    {
        IEnumerable<Column> columns = fields
            .Where(field => field.Name != "row")
            .Select(field => Describe(field, pairs));
        return ParquetPart.Checked(columns.ToArray);
    }

    /// <summary>Each batch reuses the last. Without a <c>row</c> column, rows are numbered by their place.</summary>
    public IEnumerable<ResultBatch> Read(IReadOnlyList<Column> columns, bool numbered)
    {
        ResultBatch? batch = null;
        long first = 0;
        foreach (ParquetRowGroupReader group in Groups)
        {
            int count = checked((int)group.RowCount);
            if (batch is null || batch.Rows.Length < count)
            {
                batch = new ResultBatch(columns, count) { IsNumbered = numbered };
            }

            batch.Number(first, count);
            first += count;
            yield return ParquetPart.Checked(() => Fill(group, batch));
        }
    }

    private static bool IsTooLargeForDouble(object cell) =>
        Math.Abs(Convert.ToDecimal(cell, CultureInfo.InvariantCulture)) > LargestExact;

    private ResultBatch Fill(ParquetRowGroupReader group, ResultBatch batch)
    {
        if (batch.IsNumbered)
        {
            Func<int, object?> numbers = ParquetCells.Read(group, RowField!);
            for (int row = 0; row < batch.Count; row++)
            {
                object number = numbers(row)
                    ?? throw new InvalidDataException("A row has no number in the column 'row'.");
                batch.Rows[row] = Convert.ToInt64(number, CultureInfo.InvariantCulture);
            }
        }

        foreach ((int index, Column column) in batch.Columns.Index())
        {
            ResavedChunk.Read(group, Array.Find(fields, field => field.Name == column.Name), batch, index);
        }

        return batch;
    }

    private Column Describe(DataField field, IReadOnlyDictionary<string, string> pairs)
    {
        var column = new Column(field.Name, ResavedChunk.TypeOf(field));
        if (column.Type == ColumnType.Index && Cells(field).Any(IsTooLargeForDouble))
        {
            return column with { Type = ColumnType.Text };
        }

        string[]? listed = pairs.GetValueOrDefault(ResultMetadata.LabelsKey(field.Name))?.Split(',');
        if (listed is null && field.Name == "regime")
        {
            listed = Labels.All<Regime>();
        }

        if (column.Type != ColumnType.Text || listed is null)
        {
            return column;
        }

        // The metadata lists labels with commas between them, so no label can hold one.
        string[] labels = [.. listed.Union(Cells(field).Select(ParquetCells.Text)).Take(MostLabels + 1)];
        bool isFreeText = labels.Length > MostLabels || labels.Any(label => label.Contains(','));
        return isFreeText ? column : column with { Type = ColumnType.Label, Labels = labels };
    }

    /// <summary>Every cell of a column that is not null.</summary>
    private IEnumerable<object> Cells(DataField field) => Groups.SelectMany(group =>
        Enumerable.Range(0, (int)group.RowCount).Select(ParquetCells.Read(group, field)).OfType<object>());
}
