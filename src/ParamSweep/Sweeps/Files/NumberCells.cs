using System.Globalization;
using System.Text.RegularExpressions;

namespace ParamSweep.Sweeps.Files;

/// <summary>
/// Reads one file's numbers, with decimal points or decimal commas, and refuses what could be either.
/// </summary>
internal sealed partial class NumberCells(string path, char separator)
{
    private long pointLine;
    private long commaLine;
    private (long Line, string Cell)? grouped;
    private bool commaIsDecimal = separator == ';';

    /// <summary>Whether a cell stands for a missing value.</summary>
    public static bool IsMissing(string cell) =>
        cell.ToUpperInvariant() is "" or "NA" or "N/A" or "#N/A" or "NAN" or "NULL";

    public static double? TryRead(string cell) =>
        double.TryParse(cell.Replace(',', '.').Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture,
            out double value)
            && double.IsFinite(value) ? value : null;

    /// <param name="column">The column's name, for messages.</param>
    public double Read(string cell, long line, string column)
    {
        double value = TryRead(cell) ?? throw new InputException(
            cell.Length == 0
                ? $"The cell for {column} is empty."
                : $"'{cell[..Math.Min(60, cell.Length)]}', for {column}, is not a number.",
            "Write numbers as 0.5 or 1e-3, with no units and no marks between thousands.", new SourceLine(path, line));
        if (cell.Contains(','))
        {
            commaLine = line;
            commaIsDecimal |= !Thousands().IsMatch(cell);
            grouped ??= (line, cell);
        }

        pointLine = cell.Contains('.') ? line : pointLine;
        return pointLine == 0 || commaLine == 0 ? value : throw new InputException(
            $"Line {pointLine} has a decimal point and line {commaLine} a decimal comma, or one marks thousands.",
            "Use one decimal mark throughout, and none between thousands.", new SourceLine(path, line));
    }

    /// <summary>To be called after the last cell.</summary>
    public void Finish()
    {
        if (grouped is var (line, cell) && !commaIsDecimal)
        {
            throw new InputException(
                $"The comma in '{cell}' could be a decimal mark, or mark thousands.",
                "Write decimal points, and no marks between thousands.", new SourceLine(path, line));
        }
    }

    [GeneratedRegex(@"^[-+−]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();
}
