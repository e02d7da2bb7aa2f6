using ParamSweep.Input;
using ParamSweep.Results.Storage;
using ParamSweep.Sweeps;

namespace ParamSweep.Results;

/// <summary>Streams a result, a file or a folder of parts, one row group at a time.</summary>
internal sealed class ResultReader
{
    private readonly string path;
    private readonly List<(string Path, RowRange Rows)> parts = [];
    private readonly List<string> damaged = [];
    private readonly List<string> nested = [];
    private readonly List<Column> columns = [];
    private bool isNumbered = true;

    /// <param name="verify">Whether to read every byte now, and count what fails its checksum as damaged.</param>
    private ResultReader(string path, bool verify)
    {
        this.path = path;
        List<(string Path, long First)> files = StoredParts.Find(path);
        List<RowRange> covered = [];
        Dictionary<string, string>? folderPairs = null;
        foreach ((string file, long first) in files)
        {
            using ParquetPart? part = ParquetPart.TryOpen(file);
            if (part is null || !StoredParts.IsSound(file, part, verify))
            {
                damaged.Add(file);
                continue;
            }

            // A part that has lost its metadata is taken to be of the same sweep as the others in its folder.
            Dictionary<string, string> pairs = part.Pairs;
            if (!ResultMetadata.IsOurs(pairs) && new ResavedPart(part).IsNumbered)
            {
                folderPairs ??= StoredParts.AnyPairs(files);
                pairs = folderPairs ?? pairs;
            }

            ResultMetadata own = MetadataOf(file, part, pairs);
            bool isCopy = part.IsCopy || first == StoredParts.UnknownRow;
            bool repeatsRows = !isCopy && covered.Count > 0 && first < covered[^1].End;
            if (repeatsRows)
            {
                damaged.Add(file);
                continue;
            }

            Metadata = parts.Count == 0 ? own : Metadata.AlsoOn(own.Device);
            RowCount += part.RowCount;
            IsCopy |= isCopy;
            if (isCopy)
            {
                AddCopy(file, new ResavedPart(part), pairs);
            }
            else
            {
                AddColumns(Checked(file, () => part.Columns));
                parts.Add((file, part.Rows));
                covered.Add(new RowRange(first, first + part.RowCount));
            }
        }

        if (parts.Count == 0)
        {
            throw Unreadable(path);
        }

        Metadata = Metadata with { IsCopy = IsCopy };
        Missing = IsCopy ? [] : new RowRange(0, Metadata.RowCount).Without(covered);
    }

    public ResultMetadata Metadata { get; } = null!;

    public IReadOnlyList<Column> Columns => columns;

    /// <summary>How many rows can be read, which may be fewer than the sweep has.</summary>
    public long RowCount { get; }

    /// <summary>
    /// Whether another tool has saved it again. Rows may then have been dropped on purpose, so none count as missing.
    /// </summary>
    public bool IsCopy { get; }

    /// <summary>A copy's columns of lists, maps and structures, which are not read.</summary>
    public IReadOnlyList<string> Nested => nested;

    public IReadOnlyList<RowRange> Missing { get; }

    /// <summary>Parts that cannot be read, or that repeat the rows of others.</summary>
    public IReadOnlyList<string> Damaged => damaged;

    /// <summary>Opens a result, and refuses one that is not whole.</summary>
    public static ResultReader Open(string path, bool verify = false)
    {
        ResultReader reader = OpenPartial(path, verify);
        if (reader.RowCount == 0)
        {
            throw new InputException($"'{path}' is a copy of a result with no rows left in it.", "Give one with rows.");
        }

        if (reader.Missing.Count > 0 || reader.Damaged.Count > 0)
        {
            long missing = reader.Missing.Sum(gap => gap.Count);
            string damage = reader.Damaged.Count > 0 ? $", and '{reader.Damaged[0]}' is damaged" : "";
            throw new InputException(
                $"'{path}' is incomplete: {missing:N0} of {reader.Metadata.RowCount:N0} rows are missing{damage}.",
                "Run the same sweep again with the same --out: it does only what is missing.");
        }

        return reader;
    }

    /// <summary>Opens as much of a result as is there.</summary>
    public static ResultReader OpenPartial(string path, bool verify)
    {
        if (OutputPath.IsText(path))
        {
            throw new InputException($"'{path}' is CSV, which does not hold its sweep.", "Run with --out a.parquet.");
        }

        return new ResultReader(path, verify);
    }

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
    public IEnumerable<ResultBatch> Read(IReadOnlyList<Column>? wanted = null)
    {
        wanted ??= Columns;
        return IsCopy
            ? parts.SelectMany(part => ReadCopy(part.Path, wanted))
            : parts.SelectMany(part => ReadPart(part.Path, wanted, RowRange.All));
    }

    /// <summary>Reads in the order of the row numbers. A copy that is out of order is sorted in memory.</summary>
    public IEnumerable<ResultBatch> ReadInOrder(IReadOnlyList<Column> wanted)
    {
        if (!IsCopy || !isNumbered)
        {
            return Read(wanted);
        }

        long[] rows = [.. Read([]).SelectMany(batch => batch.Rows.Take(batch.Count))];
        bool isInOrder = rows.Zip(rows.Skip(1)).All(pair => pair.First <= pair.Second);
        return isInOrder ? Read(wanted) : [Batches.SortedInMemory(Read(wanted), wanted, rows)];
    }

    /// <summary>A batch of the one row that has this number; without a number, of the first.</summary>
    public ResultBatch Row(long? number)
    {
        if (IsCopy)
        {
            return RowOfCopy(number);
        }

        long row = number ?? parts[0].Rows.First;
        var wanted = new RowRange(row, row + 1);
        ResultBatch? found = parts
            .Where(part => part.Rows.Overlaps(wanted))
            .SelectMany(part => Batches.Within(ReadPart(part.Path, Columns, wanted), wanted))
            .FirstOrDefault();
        return found ?? throw new InputException(
            $"'{path}' has no row {row}.", $"Give a value of its row column, from 0 to {parts[^1].Rows.End - 1}.");
    }

    public void RequireRowNumbers()
    {
        if (!isNumbered)
        {
            throw Lacks("row");
        }
    }

    /// <summary>The sweep behind the result, read from the result alone.</summary>
    /// <param name="overrides">The texts of <c>--set</c>.</param>
    public Sweep Sweep(IReadOnlyList<string>? overrides = null)
    {
        Sweep stored = SweepReader.Recall(Metadata.SweepText + Metadata.PlotText, path, overrides ?? []);
        return stored with { Name = Metadata.SweepName };
    }

    public Column Column(string name) => Columns.FirstOrDefault(column => column.Name == name)
        ?? throw new InputException(
            $"'{path}' has no column '{name}'.", Suggestion.Remedy(name, Columns.Select(column => column.Name), 200));

    private static InputException Unreadable(string path) => new(
        $"'{path}' is not a Parquet result, or is damaged.",
        "Give the Parquet output of `paramsweep run`. Running the same sweep again mends a damaged one.");

    private static T Checked<T>(string file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException fault)
        {
            if (FramedFile.MayBeOurs(file))
            {
                throw Unreadable(file);
            }

            throw new InputException(
                $"'{file}' was saved by another tool, in a way that cannot be read: {Faults.Reason(fault)}",
                "Save it again with that tool's usual settings, or give the file that `paramsweep run` wrote.");
        }
    }

    /// <summary>What a part says of itself. Refuses one that does not belong with those before it.</summary>
    private ResultMetadata MetadataOf(string file, ParquetPart part, Dictionary<string, string> pairs)
    {
        var own = ResultMetadata.FromPairs(pairs, file);
        if (own.SweepText.Length == 0)
        {
            throw new InputException(
                $"'{file}' lacks the metadata that holds its sweep (paramsweep.sweep).",
                "Save the copy with all the metadata of the file that `paramsweep run` wrote.");
        }

        if (own.Digest is not null && !new ResavedPart(part).IsNumbered)
        {
            throw new InputException(
                $"'{file}' holds a {own.Digest}, not a sweep's rows.", "Give a file that `paramsweep run` wrote.");
        }

        if (parts.Count > 0 && own.DifferenceFrom(Metadata.SweepText) is { } difference)
        {
            throw new InputException(
                $"'{file}' is of another sweep than '{parts[0].Path}': {difference}.", "Move one sweep's parts away.");
        }

        return own;
    }

    private void AddCopy(string file, ResavedPart copy, Dictionary<string, string> pairs)
    {
        AddColumns(Checked(file, () => copy.Columns(pairs)));
        nested.AddRange([.. copy.Nested.Except(nested)]);
        isNumbered &= copy.IsNumbered;
        parts.Add((file, RowRange.All));
    }

    private void AddColumns(IReadOnlyList<Column> more)
    {
        Dictionary<string, int> known = columns.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        foreach (Column column in more)
        {
            if (known.TryGetValue(column.Name, out int index))
            {
                columns[index] = columns[index].Widened(column);
            }
            else
            {
                columns.Add(column);
            }
        }
    }

    private IEnumerable<ResultBatch> ReadCopy(string file, IReadOnlyList<Column> wanted)
    {
        using ParquetPart part = ParquetPart.TryOpen(file) ?? throw Unreadable(file);
        using IEnumerator<ResultBatch> batches = new ResavedPart(part).Read(wanted, isNumbered).GetEnumerator();
        while (Checked(file, batches.MoveNext))
        {
            yield return batches.Current;
        }
    }

    private ResultBatch RowOfCopy(long? number)
    {
        // A row is solved again from its number and its axes, so none of them may be guessed.
        RequireRowNumbers();
        string? dropped = Sweep().Axes
            .Select(axis => axis.Column)
            .Except(columns.Select(column => column.Name))
            .FirstOrDefault();
        if (dropped is not null)
        {
            throw Lacks(dropped);
        }

        foreach (ResultBatch batch in Read())
        {
            int index = number is { } row ? Array.IndexOf(batch.Rows, row, 0, batch.Count) : 0;
            if (index >= 0)
            {
                batch.KeepOnly(index, 1);
                return batch;
            }
        }

        throw new InputException($"'{path}' has no row {number}.", "Give a value of its row column.");
    }

    private InputException Lacks(string column) => new(
        $"'{path}' is a copy that lacks the column '{column}', which this needs.", "Save it again with that column.");
}
