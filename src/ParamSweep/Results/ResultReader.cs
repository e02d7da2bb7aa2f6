using ParamSweep.Results.Storage;
using ParamSweep.Sweeps;

namespace ParamSweep.Results;

/// <summary>Streams a result, a file or a folder of parts, one row group at a time.</summary>
internal sealed class ResultReader
{
    private readonly string path;
    private readonly List<(string Path, RowRange Rows)> parts = [];
    private readonly List<string> damaged = [];

    /// <param name="verify">Whether to read every byte now, and count what fails its checksum as damaged.</param>
    private ResultReader(string path, bool verify)
    {
        this.path = path;
        List<RowRange> covered = [];
        foreach ((string file, long first) in Files(path))
        {
            using ParquetPart? part = ParquetPart.TryOpen(file);
            if (part is null || !(verify ? part.IsIntact() : HasItsSweep(file, part)))
            {
                damaged.Add(file);
                continue;
            }

            var own = ResultMetadata.FromPairs(part.Pairs, file);
            if (part.Footer.Schema is not [_, { Name: "row" }, ..])
            {
                throw new InputException(
                    $"'{file}' holds a {own.Digest ?? "table"}, not a sweep's rows.",
                    "Give a file that `paramsweep run` wrote.");
            }

            if (parts.Count > 0 && own.DifferenceFrom(Metadata.SweepText) is { } difference)
            {
                throw new InputException(
                    $"'{file}' is of another sweep than '{parts[0].Path}': {difference}.",
                    "Move one sweep's parts away.");
            }

            if (covered.Count > 0 && first < covered[^1].End)
            {
                damaged.Add(file);
                continue;
            }

            (Metadata, Columns) = parts.Count == 0
                ? (own, Checked(file, () => part.Columns))
                : (Metadata.AlsoOn(own.Device), Columns);
            parts.Add((file, part.Rows));
            covered.Add(new RowRange(first, first + part.RowCount));
        }

        Missing = parts.Count > 0 ? new RowRange(0, Metadata.RowCount).Without(covered) : throw Unreadable(path);
    }

    public ResultMetadata Metadata { get; } = null!;

    public IReadOnlyList<Column> Columns { get; } = [];

    public IReadOnlyList<RowRange> Missing { get; }

    /// <summary>Parts that cannot be read, or that repeat the rows of others.</summary>
    public IReadOnlyList<string> Damaged => damaged;

    /// <summary>Opens a result, and refuses one that is not whole.</summary>
    public static ResultReader Open(string path, bool verify = false)
    {
        ResultReader reader = OpenPartial(path, verify);
        return reader.Missing.Count + reader.Damaged.Count == 0 ? reader : throw new InputException(
            $"'{path}' is incomplete: {reader.Missing.Sum(gap => gap.Count):N0} of {reader.Metadata.RowCount:N0} rows "
                + $"are missing{(reader.Damaged is [var first, ..] ? $", and '{first}' is damaged" : "")}.",
            "Run the same sweep again with the same --out: it does only what is missing.");
    }

    /// <summary>Opens as much of a result as is there.</summary>
    public static ResultReader OpenPartial(string path, bool verify) => OutputPath.IsCsv(path)
        ? throw new InputException($"'{path}' is CSV, which does not hold its sweep.", "Run with --out a.parquet.")
        : new ResultReader(path, verify);

    public static IEnumerable<ResultBatch> ReadPart(string file, IReadOnlyList<Column> columns, RowRange rows)
    {
        using ParquetPart part = ParquetPart.TryOpen(file) ?? throw Unreadable(file);
        using IEnumerator<ResultBatch> batches = part.Read(columns, rows).GetEnumerator();
        while (Checked(file, batches.MoveNext))
        {
            yield return batches.Current;
        }
    }

    /// <summary>Reads some columns, or all. Each batch reuses the last.</summary>
    public IEnumerable<ResultBatch> Read(IReadOnlyList<Column>? columns = null) =>
        parts.SelectMany(part => ReadPart(part.Path, columns ?? Columns, RowRange.All));

    /// <summary>A batch of the one row that has this number.</summary>
    public ResultBatch Row(long row)
    {
        var wanted = new RowRange(row, row + 1);
        return parts.Where(part => part.Rows.Overlaps(wanted))
            .SelectMany(part => Batches.Within(ReadPart(part.Path, Columns, wanted), wanted)).FirstOrDefault()
            ?? throw new InputException(
                $"'{path}' has no row {row}.", $"Give a value of its row column, from 0 to {parts[^1].Rows.End - 1}.");
    }

    /// <summary>The sweep behind the result, read from the result alone.</summary>
    /// <param name="overrides">The texts of <c>--set</c>.</param>
    public Sweep Sweep(IReadOnlyList<string>? overrides = null) =>
        SweepReader.Recall(Metadata.SweepText, path, overrides ?? []) with { Name = Metadata.SweepName };

    public Column Column(string name) => Columns.FirstOrDefault(column => column.Name == name)
        ?? throw new InputException(
            $"'{path}' has no column '{name}'.", Suggestion.Remedy(name, Columns.Select(column => column.Name), 200));

    private static List<(string Path, long First)> Files(string path) =>
        File.Exists(path) ? [(path, 0)]
        : OutputPath.Parts(path) is [_, ..] parts ? parts
        : throw (!string.IsNullOrWhiteSpace(path) && File.Exists(OutputPath.Unfinished(path))
            ? new InputException($"The run to '{path}' has not finished.", "Run the same command again: it goes on.")
            : new InputException(
                $"There is no result at '{path}'.", "Give a file or folder that `paramsweep run` wrote."));

    /// <summary>Whether the footer's sweep is the one that the file opens with, under a checksum.</summary>
    private static bool HasItsSweep(string file, ParquetPart part) => FramedFile.ReadPairs(file) is not { } first
        || ResultMetadata.FromPairs(first, file).SweepText == ResultMetadata.FromPairs(part.Pairs, file).SweepText;

    private static InputException Unreadable(string path) => new(
        $"'{path}' is not a Parquet result, or is damaged.",
        "Give the Parquet output of `paramsweep run`. Running the same sweep again mends a damaged one.");

    private static T Checked<T>(string file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException)
        {
            throw Unreadable(file);
        }
    }
}
