namespace ParamSweep.Input.Tables;

/// <summary>One way to read a line at the top of a table as its header.</summary>
/// <param name="Matches">How many of its cells are names that the sweep knows.</param>
/// <param name="IsOverNumber">Whether one of those stands over a number or a date.</param>
/// <param name="RowNames">Whether rows begin with a name that has no heading, as R writes them.</param>
internal sealed record HeaderCandidate(
    Record Header, char Separator, int Matches, bool IsOverNumber, bool IsComment, bool RowNames)
{
    /// <summary>The header is the first line with a known name over a number. Null if no line has one.</summary>
    public static HeaderCandidate? Best(List<(long Line, string Text)> top, string separators, HashSet<string> known)
    {
        List<HeaderCandidate> candidates = [];
        for (int i = 0; i < top.Count; i++)
        {
            string below = top.Skip(i + 1)
                .Select(line => line.Text)
                .FirstOrDefault(line => !line.StartsWith("# ", StringComparison.Ordinal), "");
            candidates.AddRange(separators.Select(separator => Of(top[i], below, separator, known)));
        }

        // NumPy writes the header as a comment, and it is then the last comment above the numbers.
        return candidates.Where(candidate => candidate.Matches > 0)
            .OrderByDescending(candidate => candidate.IsOverNumber)
            .ThenBy(candidate => candidate.IsComment)
            .ThenBy(candidate => candidate.IsComment ? -candidate.Header.Line : candidate.Header.Line)
            .ThenByDescending(candidate => candidate.Matches)
            .ThenByDescending(candidate => candidate.Header.Cells.Length)
            .ThenByDescending(candidate => DelimitedText.Separators.IndexOf(candidate.Separator))
            .FirstOrDefault();
    }

    private static HeaderCandidate Of(
        (long Line, string Text) line, string below, char separator, HashSet<string> known)
    {
        string[] names = DelimitedText.Split(line.Text.TrimStart(' ', '#'), separator) ?? [];
        string[] cells = DelimitedText.Split(below, separator) ?? [];

        // Between commas, an extra cell without quotes could as well be half of a number with a decimal comma.
        bool hasExtraCell = cells.Length == names.Length + 1 && cells[^1].Length > 0;
        bool rowNames = hasExtraCell && (separator is ';' or '\t' || below is ['"', ..]);
        int[] matches = [.. Enumerable.Range(0, names.Length).Where(i => known.Contains(names[i]))];
        bool isOverNumber = matches
            .Select(i => cells.ElementAtOrDefault(rowNames ? i + 1 : i) ?? "")
            .Any(cell => NumberCells.TryRead(cell) is not null || DateCells.IsDate(cell));
        bool isComment = DelimitedText.IsComment(line.Text);
        return new HeaderCandidate(
            new Record(line.Line, names), separator, matches.Length, isOverNumber, isComment, rowNames);
    }
}
