using System.Text.RegularExpressions;

namespace ParamSweep.Input.Toml;

/// <summary>
/// Mends what TOML refuses but has only one meaning: .5, a printed minus, curly quotes, and Greek keys without quotes.
/// </summary>
internal static partial class LenientToml
{
    /// <summary>Of arrays and inline tables. A sweep needs three.</summary>
    private const int DeepestNesting = 32;

    /// <summary>The text as strict TOML, with the same lines. Refuses brackets too deep for the parser.</summary>
    public static string ToStrict(string text, string file)
    {
        int depth = 0;
        return Piece().Replace(text, piece =>
        {
            string kind = piece.Groups.Values.Last(IsMatched).Name;
            if (kind == "open")
            {
                depth++;
            }
            else if (kind == "close")
            {
                depth--;
            }

            if (depth > DeepestNesting)
            {
                int line = 1 + text.AsSpan(0, piece.Index).Count('\n');
                throw new InputException(
                    $"Brackets are nested over {DeepestNesting} deep.", "Close them.", new SourceLine(file, line));
            }

            return Mended(kind, piece.Value);
        });
    }

    private static bool IsMatched(Group group) => group.Success;

    /// <param name="kind">The name of the group of <see cref="Piece"/> that matched.</param>
    private static string Mended(string kind, string piece) => kind switch
    {
        "curly" => $"'{piece[1..^1]}'",
        "blank" => " ",
        "minus" => "-",
        "point" => "0.",
        "whole" => $"{piece}0",
        "name" => string.Join('.', piece.Split('.').Select(part => part.Length == 0 ? "" : $"'{part}'")),
        _ => piece,
    };

    /// <summary>
    /// Finds strings and comments, which stay as they are, and what people type where TOML is stricter. A string
    /// that never closes is matched all the same, so that no text is scanned twice and the work is linear.
    /// </summary>
    [GeneratedRegex(""""
        """(?>\\.|[^\\])*?(?:"""|\\?\z)|'{3}.*?(?:'{3}|\z)|"(?>(?:\\.|[^"\\\n])*)"?|'[^'\n]*'?|\#[^\n]*
        |(?<curly>[“„][^”“„\n]*[”“]|‘[^‘’\n]*’)
        |(?<blank>[\u00A0\u2009\u202F\uFEFF])
        |(?<minus>[−–])
        |(?<point>(?<![\w"'.])\.(?=[0-9]))
        |(?<whole>(?<![\w.])[0-9]+\.(?=[eE][-+]?[0-9]|[\s,\]}]|$))
        |(?<name>(?<![\w.])[\w.]*[\p{L}-[A-Za-z]][\w.]*)
        |(?<open>[\[{])|(?<close>[\]}])
        """", RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex Piece();
}
