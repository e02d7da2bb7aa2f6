using System.Globalization;

namespace ParamSweep.Input.Tables;

/// <summary>How to read a date such as 01/02/2020.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>Reads a column of dates, and refuses one that could be read in two ways.</summary>
internal static class DateCells
{
    /// <summary>Eight digits are taken for a date only in these years.</summary>
    private const int FirstYear = 1700, LastYear = 2200;

    private static readonly string[] Unambiguous =
    [
        "yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "yyyy-MM", "d MMM yyyy", "d MMMM yyyy", "d-MMM-yyyy", "ddMMMyyyy",
        "MMM d, yyyy", "MMMM d, yyyy", "MMM d yyyy", "MMMM d yyyy",
    ];

    private static readonly string[] DayFirst = ["d/M/yyyy", "d.M.yyyy", "d-M-yyyy"];
    private static readonly string[] MonthFirst = ["M/d/yyyy", "M.d.yyyy", "M-d-yyyy"];
    private static readonly string[] TimesOfDay = ["H:mmK", "H:mm:ss.FFFFFFFK", "h:mm tt", "h:mm:ss tt"];

    public static bool IsDate(string cell) =>
        (TryRead(cell, DateOrder.DayFirst) ?? TryRead(cell, DateOrder.MonthFirst)) is not null;

    /// <summary>The date that a number such as 20200131 stands for, if any.</summary>
    public static DateTime? TryReadDigits(string cell)
    {
        bool isDate = DateTime.TryParseExact(
            cell, "yyyyMMdd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime date);
        return isDate && date.Year is >= FirstYear and <= LastYear ? date : null;
    }

    /// <param name="order">The order that the user gave, if any.</param>
    public static DateTime[] Read(IReadOnlyList<(long Line, string Text)> cells, DateOrder? order, string path)
    {
        // The column is read in both orders, unless the user has chosen one.
        DateTime?[] dayFirst = [.. cells.Select(cell => TryRead(cell.Text, order ?? DateOrder.DayFirst))];
        DateTime?[] monthFirst = [.. cells.Select(cell => TryRead(cell.Text, order ?? DateOrder.MonthFirst))];
        InputException Fault(int row, string cause, string remedy) =>
            new($"'{NumberCells.Shortened(cells[row].Text)}' {cause}.", remedy, new SourceLine(path, cells[row].Line));

        for (int row = 0; row < cells.Count; row++)
        {
            if (dayFirst[row] is null && monthFirst[row] is null)
            {
                throw Fault(
                    row, order is null ? "is not a date, as other times here are" : "is not a date in the order given",
                    "Write dates as 2020-01-31, with all four digits of the year.");
            }
        }

        int notDayFirst = Array.IndexOf(dayFirst, null);
        int notMonthFirst = Array.IndexOf(monthFirst, null);
        if (notDayFirst >= 0 && notMonthFirst >= 0)
        {
            throw Fault(
                notDayFirst, $"has the month first, but the date on line {cells[notMonthFirst].Line} has the day first",
                "Write all dates one way, such as 2020-01-31.");
        }

        int differing = dayFirst.AsSpan().CommonPrefixLength(monthFirst);
        if (notDayFirst < 0 && notMonthFirst < 0 && differing < cells.Count)
        {
            throw Fault(
                differing, "could have the day or the month first, and no other date tells which",
                "Add dates = \"day-first\" or dates = \"month-first\", or write dates as 2020-01-31.");
        }

        DateTime[] dates = [.. (notDayFirst < 0 ? dayFirst : monthFirst).Select(date => date!.Value)];
        int oddZone = Array.FindIndex(dates, date => date.Kind != dates[0].Kind);
        if (oddZone >= 0)
        {
            throw Fault(
                oddZone, $"and the date on line {cells[0].Line} cannot be compared, as only one has a time zone",
                "Give every date a time zone, or none.");
        }

        return dates;
    }

    /// <summary>A date with a time zone is given in UTC, and any other as it is written.</summary>
    private static DateTime? TryRead(string cell, DateOrder order)
    {
        int colon = cell.IndexOf(':');
        int dayEnd = colon < 0 ? cell.Length : cell.LastIndexOfAny([' ', 'T'], colon);
        if (dayEnd <= 0)
        {
            return null;
        }

        string dayText = cell[..dayEnd];
        string[] formats = order == DateOrder.DayFirst ? DayFirst : MonthFirst;
        if (!TryReadDay(dayText, Unambiguous, out DateOnly day) && !TryReadDay(dayText, formats, out day))
        {
            return null;
        }

        if (colon < 0)
        {
            return day.ToDateTime(TimeOnly.MinValue);
        }

        string text = string.Create(CultureInfo.InvariantCulture, $"{day:yyyy-MM-dd} {cell[(dayEnd + 1)..]}");
        foreach (string time in TimesOfDay)
        {
            if (DateTime.TryParseExact(
                text, $"yyyy-MM-dd {time}", CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal,
                out DateTime moment))
            {
                return moment;
            }
        }

        return null;
    }

    private static bool TryReadDay(string text, string[] formats, out DateOnly day) =>
        DateOnly.TryParseExact(text, formats, CultureInfo.InvariantCulture, DateTimeStyles.AllowWhiteSpaces, out day);
}
