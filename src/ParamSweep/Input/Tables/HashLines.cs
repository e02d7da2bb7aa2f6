namespace ParamSweep.Input.Tables;

/// <summary>Tells a table's rows whose ids begin with # from its comments.</summary>
/// <param name="width">The cells of a row.</param>
/// <param name="firstIsNumber">Whether the first column is read as numbers, and so holds no ids.</param>
internal sealed class HashLines(string path, int width, bool firstIsNumber, ICollection<string> warnings)
{
    private bool hasWarned;

    /// <summary>Whether the table has an id such as #1, so that # 2 is one too.</summary>
    private bool hasIds;

    /// <summary>Learns from a line that begins with #.</summary>
    public void Notice(string[] cells) =>
        hasIds |= !firstIsNumber && LooksLikeRow(cells) && cells[0] is not [_, ' ', ..];

    public bool IsRow(Record line)
    {
        if (!LooksLikeRow(line.Cells))
        {
            return false;
        }

        Notice(line.Cells);
        if (!hasIds && !hasWarned)
        {
            hasWarned = true;
            warnings.Add(
                $"{line.In(path)}: this line looks like a row, but begins with #, so it and any like it are passed "
                    + "over as comments.");
        }

        return hasIds;
    }

    private bool LooksLikeRow(string[] cells) =>
        cells.Length >= width && !cells.AsSpan(width).ContainsAnyExcept("")
        && cells.Any(cell => NumberCells.TryRead(cell.TrimStart('#')) is not null);
}
