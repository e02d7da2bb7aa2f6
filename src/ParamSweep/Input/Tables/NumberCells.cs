using System.Globalization;

namespace ParamSweep.Input.Tables;

/// <summary>
/// Reads one file's numbers, with decimal points or decimal commas, and refuses what could be either.
/// </summary>
internal sealed class NumberCells(string path, char separator)
{
    private readonly Dictionary<string, Points> columns = [];
    private long pointLine;
    private long commaLine;
    private (long Line, string Cell)? firstComma;
    private bool commaIsDecimal = separator == ';';

    /// <summary>Whether a cell stands for a missing value.</summary>
    public static bool IsMissing(string cell) =>
        cell.ToUpperInvariant() is "" or "NA" or "N/A" or "#N/A" or "NAN" or "NULL";

    public static double? TryRead(string cell)
    {
        string plain = cell.Replace(',', '.').Replace('−', '-');
        bool isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    /// <summary>As much of a cell as a message shows.</summary>
    public static string Shortened(string cell) => cell[..Math.Min(60, cell.Length)];

    /// <param name="column">The column's name, for messages.</param>
    public double Read(string cell, long line, string column)
    {
        if (TryRead(cell) is not { } value)
        {
            string cause = cell.Length == 0
                ? $"The cell for {column} is empty."
                : $"'{Shortened(cell)}', for {column}, is not a number.";
            throw new InputException(
                cause, "Write numbers as 0.5 or 1e-3, with no units and no marks between thousands.",
                new SourceLine(path, line));
        }

        if (cell.Contains(','))
        {
            commaLine = line;
            commaIsDecimal |= !CouldBeThousands(cell, ',');
            firstComma ??= (line, cell);
        }

        NotePoint(cell, line, column);
        if (cell.Contains('.'))
        {
            pointLine = line;
        }

        if (pointLine != 0 && commaLine != 0)
        {
            throw new InputException(
                $"Line {pointLine} has a decimal point and line {commaLine} a decimal comma, or one marks thousands.",
                "Use one decimal mark throughout, and none between thousands.", new SourceLine(path, line));
        }

        return value;
    }

    /// <summary>To be called after the last cell.</summary>
    public void Finish(ICollection<string> warnings)
    {
        if (firstComma is var (line, cell) && !commaIsDecimal)
        {
            throw new InputException(
                $"The comma in '{cell}' could be a decimal mark, or mark thousands.",
                "Write decimal points, and no marks between thousands.", new SourceLine(path, line));
        }

        bool pointIsDecimal = separator == ',' || columns.Values.Any(points => points.IsDecimal);
        foreach ((string column, Points points) in columns)
        {
            // A program that writes 950 would not pad 1.2 to 1.200, so there the point probably marks thousands.
            bool isPadded = points.HasWhole && points.EndsInZero;
            bool mayUseDecimalCommas = !pointIsDecimal && (points.HasWhole || separator == ';');
            if (points is { IsDecimal: false, First: { } first } && (isPadded || mayUseDecimalCommas))
            {
                warnings.Add(
                    $"{new SourceLine(path, first.Line)}: the point in '{first.Cell}', for {column}, is read as a "
                        + "decimal point. If it marks thousands, remove such points.");
            }
        }
    }

    /// <summary>Whether a number is one to three digits, the mark, and three more.</summary>
    private static bool CouldBeThousands(string cell, char mark)
    {
        ReadOnlySpan<char> digits = cell.AsSpan().TrimStart("-+−");
        return digits.Length is >= 5 and <= 7 && digits[0] != '0' && digits[^4] == mark
            && !digits[^3..].ContainsAnyExceptInRange('0', '9');
    }

    private void NotePoint(string cell, long line, string column)
    {
        if (!columns.TryGetValue(column, out Points? points))
        {
            points = new Points();
            columns[column] = points;
        }

        if (!cell.Contains('.'))
        {
            points.HasWhole = true;
        }
        else if (CouldBeThousands(cell, '.'))
        {
            points.First ??= (line, cell);
            points.EndsInZero |= cell[^1] == '0';
        }
        else
        {
            points.IsDecimal = true;
        }
    }

    /// <summary>What a column has shown of the meaning of its points.</summary>
    private sealed class Points
    {
        /// <summary>The first number whose point could mark thousands.</summary>
        public (long Line, string Cell)? First { get; set; }

        public bool EndsInZero { get; set; }

        public bool HasWhole { get; set; }

        /// <summary>Whether some point can only be a decimal one.</summary>
        public bool IsDecimal { get; set; }
    }
}
