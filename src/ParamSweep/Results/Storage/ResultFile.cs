using System.IO.Compression;

namespace ParamSweep.Results.Storage;

/// <summary>What an output path holds, as seen by one sweep.</summary>
internal enum Holding
{
    Nothing,
    Whole,
    Damaged,

    /// <summary>The sweep's rows, as another tool has saved them.</summary>
    Copy,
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
            if (parts.Count > 0)
            {
                return Holds(parts[0].Path, sweepText);
            }

            bool hasFiles = Directory.EnumerateFileSystemEntries(path).Any(entry => Path.GetFileName(entry)[0] != '.');
            return (hasFiles ? Holding.Other : Holding.Nothing, null);
        }

        if (!File.Exists(FileSystem.RealPath(path)))
        {
            return (Holding.Nothing, null);
        }

        using ParquetPart? part = ParquetPart.TryOpen(path);
        bool isIntact = part?.IsIntact() == true;

        // The footer of a damaged file cannot be trusted, but its first record has a checksum of its own.
        Dictionary<string, string>? firstRecord = FramedFile.ReadPairs(path);
        Dictionary<string, string>? pairs = isIntact ? part!.Pairs : firstRecord ?? part?.Pairs;
        if (pairs is null || !ResultMetadata.IsOurs(pairs))
        {
            return (Holding.Other, null);
        }

        var stored = ResultMetadata.FromPairs(pairs, path);
        if (stored.DifferenceFrom(sweepText) is { } difference)
        {
            return (Holding.Other, difference);
        }

        if (isIntact && !part!.IsCopy && stored.RowCount == part.RowCount)
        {
            return (Holding.Whole, null);
        }

        bool isOurs = part?.HasRecords ?? true;
        return (isOurs && !stored.IsCopy ? Holding.Damaged : Holding.Copy, null);
    }

    /// <summary>Refuses a path that is not a table's. Unless they may be replaced, refuses a run's rows too.</summary>
    public static void CheckExport(string path, bool replacesRows = false)
    {
        if (!OutputPath.IsParquet(path) && !OutputPath.IsText(path) && !OutputPath.IsColumns(path))
        {
            throw new InputException(
                $"'{path}' is not a table's name.", "Give --out a .parquet, .csv, .tsv, .csv.gz or .tsv.gz file.");
        }

        OutputPath.CheckFolderOf(path);
        if (!replacesRows && !OutputPath.IsStream(path) && File.Exists(FileSystem.RealPath(path)) && HoldsRows(path))
        {
            throw new InputException(
                $"'{path}' holds a sweep's result or another tool's table, which this would replace.",
                "Give another --out, or add --force to replace it.");
        }
    }

    /// <summary>Writes a file of its own, replacing any that is there.</summary>
    public static void Export(
        string path, ResultMetadata metadata, IEnumerable<ResultBatch> batches, CancellationToken token,
        Stream? standardOutput = null)
    {
        CheckExport(path, replacesRows: metadata.Digest is null);
        using OutputLock? outputLock = OutputPath.IsStream(path) ? null : OutputLock.TakeFile(path, _ => { }, token);
        Write(path, metadata, batches, token, standardOutput);
    }

    /// <summary>Writes a file of any kind, or a folder with one part. The caller holds the path's lock.</summary>
    public static void Write(
        string path, ResultMetadata metadata, IEnumerable<ResultBatch> batches, CancellationToken token,
        Stream? standardOutput = null)
    {
        IEnumerable<ResultBatch> groups = Batches.Regrouped(batches.Select(batch =>
        {
            token.ThrowIfCancellationRequested();
            return batch;
        }));
        if (OutputPath.IsText(path))
        {
            OutputFile.Write(path, standardOutput, stream =>
            {
                using var text = new Csv(stream, path);
                text.Write(groups);
            });
        }
        else if (OutputPath.IsColumns(path))
        {
            OutputFile.Write(path, standardOutput, stream => ColumnFile.Write(stream, groups));
        }
        else if (OutputPath.IsStream(path))
        {
            using var scratch = new ScratchFolder();
            WriteParquet(scratch.PathOf("rows.parquet"), metadata, groups);
            using FileStream whole = File.OpenRead(scratch.PathOf("rows.parquet"));
            OutputFile.Write(path, standardOutput, whole.CopyTo);
        }
        else
        {
            WriteParquet(path, metadata, groups);
        }
    }

    /// <summary>Whether a file may be a run's result, and is not a table of ours that is quick to redo.</summary>
    private static bool HoldsRows(string path)
    {
        if (OutputPath.IsText(path))
        {
            string[] names = FirstLine(path).Split([',', ';', '\t', '"']);
            bool hasFinals = names.Any(name => name.EndsWith("_final", StringComparison.Ordinal));
            bool isTrajectory = names[0] is "t" or "t_";
            return !isTrajectory && (hasFinals || names.Intersect(["regime", "end_time"]).Any());
        }

        using ParquetPart? part = ParquetPart.TryOpen(path);
        if (part is null)
        {
            return FramedFile.ReadPairs(path) is { } first && ResultMetadata.FromPairs(first, path).Digest is null;
        }

        return !part.HasRecords || ResultMetadata.FromPairs(part.Pairs, path).Digest is null;
    }

    private static string FirstLine(string path)
    {
        using Stream file = File.OpenRead(path);
        using var reader = new StreamReader(
            OutputPath.IsCompressed(path) ? new GZipStream(file, CompressionMode.Decompress) : file);
        try
        {
            return reader.ReadLine() ?? "";
        }
        catch (InvalidDataException)
        {
            return "";
        }
    }

    private static void WriteParquet(string path, ResultMetadata metadata, IEnumerable<ResultBatch> groups)
    {
        bool isPart = OutputPath.IsFolder(path);
        string target = isPart ? OutputPath.Part(path, 0) : path;
        string draft = OutputPath.Hidden(target, ".draft");
        using IEnumerator<ResultBatch> group = groups.GetEnumerator();
        if (!group.MoveNext())
        {
            throw new InvalidOperationException("A result has at least one row.");
        }

        IReadOnlyList<Column> columns = group.Current.Columns;
        try
        {
            Dictionary<string, string> pairs = metadata.ToPairs(columns);
            using var file = FramedFile.Create(draft, isPart ? ResultMetadata.WithoutSweep(pairs) : pairs);
            do
            {
                using var frame = Frame.Encode(group.Current);
                file.Append(frame);
            }
            while (group.MoveNext());

            // A copy keeps the row count of the sweep that it was taken from.
            ResultMetadata whole = metadata.IsCopy ? metadata : metadata with { RowCount = file.RowCount };
            file.Seal(whole.ToPairs(columns), target);
        }
        catch (IOException fault)
        {
            throw new IOException($"Cannot write '{path}': {FileSystem.Cause(fault)}", fault);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
