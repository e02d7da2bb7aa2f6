using System.Text;
using System.Text.RegularExpressions;

namespace ParamSweep.Input.Tables;

/// <summary>
/// Splits lines into cells. CSV libraries take a stray quote, as in 5" pipe, to open a cell that swallows the next
/// rows; here a quote counts only at the start of a cell, and one that never closes is an error with its line.
/// </summary>
internal sealed partial class DelimitedText(StreamReader reader, string path)
{
    /// <summary>Stands for no separator: each line is one cell.</summary>
    public const char None = '\n';

    /// <summary>Lines at the top among which the header is looked for.</summary>
    private const int Preview = 200;

    private const char ByteOrderMark = '\uFEFF';

    /// <summary>Old programs end a text file with this.</summary>
    private const char EndOfFileMark = '\x1A';

    private readonly StringBuilder pending = new();
    private long line;

    /// <summary>The separators that a table may have, the likeliest last.</summary>
    public static string Separators => $" |,;\t{None}";

    public static bool IsComment(string text) => text.Contains('#') && Comment().IsMatch(text);

    /// <summary>The trimmed cells, or null if a quote is left open. A space stands for any run of blanks.</summary>
    public static string[]? Split(string text, char separator)
    {
        List<string> cells = [];
        ReadOnlySpan<char> rest = separator == ' ' ? text.AsSpan().Trim() : text;
        while (true)
        {
            while (rest is [var first, ..] && char.IsWhiteSpace(first) && (first != separator || first == ' '))
            {
                rest = rest[1..];
            }

            string quoted = "";
            if (rest is ['"', ..])
            {
                int close = ClosingQuote(rest);
                if (close < 0)
                {
                    return null;
                }

                quoted = rest[1..close].ToString().Replace("\"\"", "\"");
                rest = rest[(close + 1)..];
            }

            int end = separator == ' ' ? rest.IndexOfAny(' ', '\t') : rest.IndexOf(separator);
            cells.Add(string.Concat(quoted, end < 0 ? rest : rest[..end]).Trim());
            if (end < 0)
            {
                return [.. cells];
            }

            rest = rest[(end + 1)..];
        }
    }

    /// <summary>The first lines that hold anything, and the separator that Excel's <c>sep=</c> line gives.</summary>
    public (List<(long Line, string Text)> Lines, char? Declared) Top()
    {
        List<(long Line, string Text)> lines = [];
        char? declared = null;
        while (lines.Count < Preview && ReadLine() is { } text)
        {
            if (text.Trim('"', ' ') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var separator, ..])
            {
                declared = separator;
            }
            else if (text.Any(c => !char.IsWhiteSpace(c) && !"\",;|".Contains(c)))
            {
                lines.Add((line, text));
            }
        }

        return (lines, declared);
    }

    /// <summary>The rows from a line on, without empty ones and comments.</summary>
    /// <param name="isRow">Tells a row that begins with #, as an id may, from a comment.</param>
    public IEnumerable<Record> Records(long firstLine, char separator, Func<Record, bool> isRow)
    {
        line = 0;
        reader.BaseStream.Position = 0;
        reader.DiscardBufferedData();
        while (ReadLine() is { } text)
        {
            long first = line;
            string[]? cells = first < firstLine ? [] : Split(text, separator);
            if (IsComment(text) && (cells is null || !isRow(new Record(first, cells))))
            {
                continue;
            }

            // A quoted cell may go on over several lines.
            while (cells is null)
            {
                if (text.Length >= Limits.LineLength || ReadLine() is not { } more)
                {
                    throw new InputException(
                        "A quote is opened here and never closed.", "Close it, or remove it.",
                        new SourceLine(path, first));
                }

                text = $"{text}\n{more}";
                cells = more.Contains('"') ? Split(text, separator == None ? '\0' : separator) : null;
            }

            if (Array.Exists(cells, cell => cell.Length > 0))
            {
                yield return new Record(first, cells);
            }
        }
    }

    /// <summary>A spreadsheet's error value begins with # too, and its row must not be taken for a comment.</summary>
    [GeneratedRegex(@"^\s*""?#(?!N/A|(DIV/0|VALUE|REF|NUM|NULL)!|NAME\?)")]
    private static partial Regex Comment();

    /// <summary>Where the quote that opens a text is closed, or -1. Two quotes together stand for one.</summary>
    private static int ClosingQuote(ReadOnlySpan<char> text)
    {
        for (int i = 1; i < text.Length; i++)
        {
            if (text[i..] is ['"', '"', ..])
            {
                i++;
            }
            else if (text[i] == '"')
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>The next line, or null at the end. Unlike the reader's own, it has a limit on its length.</summary>
    private string? ReadLine()
    {
        pending.Clear();
        int next;
        while ((next = reader.Read()) is not (-1 or '\n' or '\r'))
        {
            if (next is not (ByteOrderMark or EndOfFileMark))
            {
                pending.Append((char)next);
            }

            if (pending.Length > Limits.LineLength || next == 0)
            {
                throw new InputException(
                    $"This line is not text, or is over {Limits.LineLength:N0} characters long.", "Give a CSV table.",
                    new SourceLine(path, line + 1));
            }
        }

        if (next == '\r' && reader.Peek() == '\n')
        {
            reader.Read();
        }

        line++;
        return next < 0 && pending.Length == 0 ? null : pending.ToString();
    }
}
