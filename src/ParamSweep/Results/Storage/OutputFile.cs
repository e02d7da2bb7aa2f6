namespace ParamSweep.Results.Storage;

/// <summary>Writes bytes to whatever a path names: a file, the end of a link, a pipe or standard output.</summary>
internal static class OutputFile
{
    /// <summary>Long enough for a reader that was started at the same time to open its end of a pipe.</summary>
    private const int ReaderSeconds = 5;

    /// <summary>A file is written under a hidden name, and takes its place only when it is whole.</summary>
    /// <param name="standardOutput">Stands in for the process's own, if given.</param>
    public static void Write(string path, Stream? standardOutput, Action<Stream> write)
    {
        if (OutputPath.IsStream(path))
        {
            Send(path, () =>
            {
                using Stream stream = OpenStream(path, standardOutput);
                write(stream);
            });
            return;
        }

        string draft = OutputPath.Hidden(path, ".draft");
        try
        {
            using (FileStream stream = File.Create(draft))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, FileSystem.RealPath(path), overwrite: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot write '{path}': {FileSystem.Cause(fault)}", fault);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    /// <summary>Opens standard output, a pipe or a device. Refuses a pipe that nothing comes to read.</summary>
    public static Stream OpenStream(string path, Stream? standardOutput)
    {
        if (OutputPath.IsStandardOutput(path))
        {
            return standardOutput ?? Console.OpenStandardOutput();
        }

        Task<FileStream> opening = Task.Factory.StartNew(
            () => new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite, 0),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        if (Task.WaitAny([opening], TimeSpan.FromSeconds(ReaderSeconds)) < 0)
        {
            opening.ContinueWith(late => late.Result.Dispose(), TaskScheduler.Default);
            throw new InputException(
                $"'{path}' is a named pipe, and nothing began to read it within {ReaderSeconds} seconds.",
                "Start its reader first, or give --out a file.");
        }

        if (opening.IsFaulted)
        {
            throw Refused(path, opening.Exception);
        }

        return opening.Result;
    }

    /// <summary>Does some writing to a stream, and says in any fault which stream that was.</summary>
    public static void Send(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (fault is (IOException or UnauthorizedAccessException) and not StreamException)
        {
            throw Refused(path, fault);
        }
    }

    private static StreamException Refused(string path, Exception fault) =>
        new($"Cannot write to '{path}': {FileSystem.Cause(fault)}", fault);
}
