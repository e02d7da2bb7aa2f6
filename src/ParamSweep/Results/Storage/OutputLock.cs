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
        for (bool told = false; ; told = true)
        {
            FileStream? file = TryLock(own, FileMode.OpenOrCreate);
            if (file is not null && !Rivals(stem, rows).Where(other => other != own).Any(IsHeld))
            {
                return new OutputLock(file);
            }

            file?.Dispose();
            if (!told)
            {
                note("Another process is writing these rows. Waiting for it to end.");
            }

            // Two that claim at once both step back, so they must not return together.
            token.WaitHandle.WaitOne(Random.Shared.Next(50, 250));
            token.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Claims all of an output that is one file.</summary>
    public static OutputLock TakeFile(string path, Action<string> note, CancellationToken token) =>
        ForOutput(path, () => Take(OutputPath.Hidden(path, ""), RowRange.All, note, token));

    /// <summary>Claims some rows of a folder, and makes the folder.</summary>
    public static OutputLock TakeShare(string folder, RowRange share, Action<string> note, CancellationToken token) =>
        ForOutput(folder, () => Take(
            Path.Combine(Directory.CreateDirectory(FileSystem.RealPath(folder)).FullName, ".rows"),
            share, note, token));

    public void Dispose() => file.Dispose();

    /// <summary>A lock is the first thing written, so it is what finds that an output cannot be.</summary>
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

    private static IEnumerable<string> Rivals(string stem, RowRange rows) =>
        Directory.GetFiles(Path.GetDirectoryName(stem)!, $"*{Ending}").Where(other =>
            other.StartsWith($"{stem}.", StringComparison.Ordinal) && other.Length > stem.Length + Ending.Length
            && other[(stem.Length + 1)..^Ending.Length].Split('-') is [var first, var end]
            && long.TryParse(first, CultureInfo.InvariantCulture, out long from)
            && long.TryParse(end, CultureInfo.InvariantCulture, out long to) && rows.Overlaps(new RowRange(from, to)));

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
