namespace ParamSweep.Results.Storage;

/// <summary>What an output path holds, as seen by one sweep.</summary>
internal enum Holding
{
    Nothing,
    Whole,
    Damaged,
    Other,
}

/// <summary>Writes rows in one go under a hidden name, and moves the file to its place only when it is whole.</summary>
internal static class ResultFile
{
    /// <returns>For <see cref="Holding.Other"/>, also how that sweep differs, if that can be read.</returns>
    public static (Holding Holding, string? Difference) Holds(string path, string sweepText)
    {
        if (Directory.Exists(path))
        {
            List<(string Path, long First)> parts = OutputPath.Parts(path);
            return parts is [var first, ..] ? Holds(first.Path, sweepText)
                : (Directory.EnumerateFileSystemEntries(path).Any(entry => Path.GetFileName(entry)[0] != '.')
                    ? Holding.Other
                    : Holding.Nothing, null);
        }

        if (!File.Exists(path))
        {
            return (Holding.Nothing, null);
        }

        using ParquetPart? part = ParquetPart.TryOpen(path);
        if ((FramedFile.ReadPairs(path) ?? part?.Pairs) is not { } pairs || !ResultMetadata.IsOurs(pairs))
        {
            return (Holding.Other, null);
        }

        return ResultMetadata.FromPairs(pairs, path).DifferenceFrom(sweepText) is { } difference
            ? (Holding.Other, difference)
            : (part?.IsIntact() == true && ResultMetadata.FromPairs(part.Pairs, path).RowCount == part.RowCount
                ? Holding.Whole
                : Holding.Damaged, null);
    }

    /// <summary>Refuses a path that is no file's, or unless told to, one whose file holds a run's rows.</summary>
    public static void CheckExport(string path, bool replacesRows = false)
    {
        OutputPath.Check(OutputPath.IsFolder(path)
            ? throw new InputException($"'{path}' is not a table's name.", "Give --out a .parquet or .csv file.")
            : path);
        if (!replacesRows && File.Exists(path) && HoldsRows(path))
        {
            throw new InputException(
                $"'{path}' holds a sweep's result, which this would replace.", "Give another --out.");
        }
    }

    /// <summary>Writes a file of its own, replacing any that is there.</summary>
    public static void Export(
        string path, ResultMetadata metadata, IEnumerable<ResultBatch> batches, CancellationToken token)
    {
        CheckExport(path, replacesRows: metadata.Digest is null);
        using var claim = Claim.TakeFile(path, _ => { }, token);
        Write(path, metadata, batches, token);
    }

    /// <summary>Writes CSV, Parquet, or a folder with one part. The caller holds the path's claim.</summary>
    public static void Write(
        string path, ResultMetadata metadata, IEnumerable<ResultBatch> batches, CancellationToken token)
    {
        string target = OutputPath.IsFolder(path) ? OutputPath.Part(path, 0) : path;
        string draft = OutputPath.Hidden(target, ".draft");
        IEnumerable<ResultBatch> groups = Batches.Regrouped(batches.Select(batch =>
        {
            token.ThrowIfCancellationRequested();
            return batch;
        }));
        try
        {
            if (OutputPath.IsCsv(path))
            {
                using (FileStream stream = File.Create(draft))
                {
                    Csv.Write(groups, bytes => stream.Write(bytes));
                    stream.Flush(flushToDisk: true);
                }

                File.Move(draft, target, overwrite: true);
            }
            else
            {
                WriteParquet(draft, target, metadata, groups);
            }
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>Whether a file is a run's result, and not a table that was made from one or is quick to redo.</summary>
    private static bool HoldsRows(string path)
    {
        if (OutputPath.IsCsv(path))
        {
            return File.ReadLines(path).FirstOrDefault() is { } header
                && header.StartsWith("row,", StringComparison.Ordinal)
                && header.Contains(",regime,end_time,", StringComparison.Ordinal);
        }

        using ParquetPart? part = ParquetPart.TryOpen(path);
        return part is not null && ResultMetadata.IsOurs(part.Pairs)
            && ResultMetadata.FromPairs(part.Pairs, path).Digest is null;
    }

    private static void WriteParquet(
        string draft, string target, ResultMetadata metadata, IEnumerable<ResultBatch> groups)
    {
        using IEnumerator<ResultBatch> group = groups.GetEnumerator();
        IReadOnlyList<Column> columns = group.MoveNext()
            ? group.Current.Columns
            : throw new InvalidOperationException("A result has at least one row.");
        using var file = FramedFile.Create(draft, metadata.ToPairs(columns));
        do
        {
            using var frame = Frame.Encode(group.Current);
            file.Append(frame);
        }
        while (group.MoveNext());
        file.Seal((metadata with { RowCount = file.RowCount }).ToPairs(columns), target);
    }
}
