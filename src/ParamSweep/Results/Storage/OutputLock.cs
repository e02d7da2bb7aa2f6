using System.Globalization;

namespace ParamSweep.Results.Storage;

/// <summary>
/// The sole right to write some rows of an output. It is a locked file, so it ends with its process, however that ends.
/// </summary>
internal sealed class OutputLock : IDisposable
{
    private const string Ending = ".lock";

    private readonly FileStream file;

    private OutputLock(FileStream file) => this.file = file;

    /// <summary>Waits until no other process holds any of the rows.</summary>
    /// <param name="stem">The path that the lock's name begins with.</param>
    public static OutputLock Take(string stem, RowRange rows, Action<string> note, CancellationToken token)
    {
        string own = $"{stem}.{rows.First}-{rows.End}{Ending}";
        bool hasTold = false;
        while (true)
        {
            FileStream? file = TryLock(own, FileMode.OpenOrCreate);
            if (file is not null && !Rivals(stem, rows).Where(other => other != own).Any(IsHeld))
            {
                return new OutputLock(file);
            }

            file?.Dispose();
            if (!hasTold)
            {
                note("Another process is writing these rows. Waiting for it to end.");
                hasTold = true;
            }

            // Two processes that lock at once both give way. A random wait keeps them from meeting again.
            token.WaitHandle.WaitOne(Random.Shared.Next(50, 250));
            token.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Locks all of an output that is one file.</summary>
    public static OutputLock TakeFile(string path, Action<string> note, CancellationToken token) =>
        ForOutput(path, () => Take(OutputPath.Hidden(path, ""), RowRange.All, note, token));

    /// <summary>Locks some rows of a folder, and makes the folder.</summary>
    public static OutputLock TakeShare(string folder, RowRange share, Action<string> note, CancellationToken token) =>
        ForOutput(folder, () =>
        {
            DirectoryInfo made = Directory.CreateDirectory(FileSystem.RealPath(folder));
            return Take(Path.Combine(made.FullName, ".rows"), share, note, token);
        });

    public void Dispose() => file.Dispose();

    /// <summary>The lock is the first file written, so a failure here means that the output is unwritable.</summary>
    private static OutputLock ForOutput(string path, Func<OutputLock> take)
    {
        try
        {
            return take();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw OutputPath.Unwritable(path, FileSystem.Cause(fault));
        }
    }

    /// <summary>The lock files whose rows overlap these.</summary>
    private static IEnumerable<string> Rivals(string stem, RowRange rows) =>
        Directory.GetFiles(Path.GetDirectoryName(stem)!, $"*{Ending}")
            .Where(other => RowsInName(other, stem) is { } locked && locked.Overlaps(rows));

    /// <summary>The rows in a name of the form <c>stem.first-end.lock</c>; null for any other name.</summary>
    private static RowRange? RowsInName(string path, string stem)
    {
        if (!path.StartsWith($"{stem}.", StringComparison.Ordinal) || path.Length <= stem.Length + Ending.Length)
        {
            return null;
        }

        string[] bounds = path[(stem.Length + 1)..^Ending.Length].Split('-');
        if (bounds.Length == 2
            && long.TryParse(bounds[0], CultureInfo.InvariantCulture, out long first)
            && long.TryParse(bounds[1], CultureInfo.InvariantCulture, out long end))
        {
            return new RowRange(first, end);
        }

        return null;
    }

    /// <summary>Looking at a lock that nobody holds also removes it.</summary>
    private static bool IsHeld(string path)
    {
        using FileStream? stale = TryLock(path, FileMode.Open);
        return stale is null && File.Exists(path);
    }

    private static FileStream? TryLock(string path, FileMode mode)
    {
        try
        {
            return new FileStream(path, mode, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException fault) when (
            (fault is FileNotFoundException && mode == FileMode.Open) || IsContention(fault.HResult))
        {
            return null;
        }
    }

    /// <summary>EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.</summary>
    private static bool IsContention(int code) => code is 11 or 35 or unchecked((int)0x80070020);
}
