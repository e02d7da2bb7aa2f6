using System.Text;

namespace ParamSweep.Input;

/// <summary>Opens users' text in whichever encoding it was saved.</summary>
internal static class TextFile
{
    private const int WesternWindows = 1252;

    /// <summary>The whole text, with \n for every kind of line end.</summary>
    public static string Read(string path, SourceLine? place, ICollection<string> warnings)
    {
        using StreamReader reader = Open(path, place, warnings);
        var text = new StringBuilder();
        Span<char> piece = stackalloc char[4096];
        for (int read; (read = reader.Read(piece)) > 0;)
        {
            if (text.Append(piece[..read]).Length > Limits.FileBytes)
            {
                throw new InputException(
                    $"'{path}' is over {Limits.FileBytes >> 20} MB.", "Give many points as a [sampling] table.", place);
            }
        }

        return text.Replace("\r\n", "\n").Replace('\r', '\n').ToString().TrimEnd('\x1A');
    }

    /// <param name="place">Where the file is named.</param>
    public static StreamReader Open(string path, SourceLine? place, ICollection<string> warnings)
    {
        FileStream? stream = null;
        try
        {
            stream = File.OpenRead(path);
            return new StreamReader(
                stream, Detect(stream, path, warnings), detectEncodingFromByteOrderMarks: true, 1 << 16);
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or ArgumentException or InputException)
        {
            stream?.Dispose();
            throw fault as InputException ?? new InputException(
                File.Exists(path) ? $"Cannot read '{path}': {fault.Message}" : $"There is no file '{path}'.",
                "A path is relative to the file that names it.", place);
        }
    }

    private static Encoding Detect(FileStream stream, string path, ICollection<string> warnings)
    {
        // A pipe or a device cannot be read twice.
        if (!stream.CanSeek || stream.Length == 0)
        {
            return Encoding.UTF8;
        }

        byte[] start = new byte[Math.Min(stream.Length, 4096)];
        stream.ReadExactly(start);
        stream.Position = 0;

        // In UTF-16, every other byte of a Latin letter is zero.
        int evenZeros = start.Where((value, i) => value == 0 && i % 2 == 0).Count();
        int oddZeros = start.Where((value, i) => value == 0 && i % 2 == 1).Count();
        bool hasByteOrderMark = start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..];
        if (hasByteOrderMark || Math.Max(evenZeros, oddZeros) > start.Length / 4)
        {
            return evenZeros > oddZeros ? Encoding.BigEndianUnicode : Encoding.Unicode;
        }

        if (start.Contains((byte)0))
        {
            throw new InputException(
                $"'{path}' is not a text file.", "Save it as plain text; from a spreadsheet, as CSV.");
        }

        try
        {
            using var strict = new StreamReader(stream, new UTF8Encoding(false, true), false, 1 << 16, leaveOpen: true);
            char[] piece = new char[1 << 16];
            while (strict.Read(piece) > 0)
            {
                // The text is read only to see whether the decoder refuses it.
            }

            return Encoding.UTF8;
        }
        catch (DecoderFallbackException)
        {
            warnings.Add(
                $"{path}: this is not UTF-8, and is read as Windows-1252. If names look wrong, save it as UTF-8.");
            return CodePagesEncodingProvider.Instance.GetEncoding(WesternWindows)!;
        }
        finally
        {
            stream.Position = 0;
        }
    }
}
