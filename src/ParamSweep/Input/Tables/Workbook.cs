using System.Globalization;
using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;

namespace ParamSweep.Input.Tables;

/// <summary>An Excel workbook's sheets as delimited text, so that they are checked like any other table.</summary>
internal static class Workbook
{
    public const char Separator = ',';

    public static bool Is(string path) =>
        File.Exists(path) && Path.GetExtension(path).ToUpperInvariant() is ".XLSX" or ".XLSM";

    /// <summary>The visible sheets that hold anything. A line of the text is that row of the sheet.</summary>
    public static List<(string Name, StreamReader Text)> Sheets(string path, ICollection<string> warnings)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            RefuseIfLarge(file, path);
            using var book = new XLWorkbook(file);
            return [.. book.Worksheets
                .Where(sheet => sheet.Visibility == XLWorksheetVisibility.Visible && sheet.CellsUsed().Any())
                .Select(sheet => (sheet.Name, Text(sheet, path, warnings)))];
        }
        catch (Exception fault) when (fault is not InputException)
        {
            throw new InputException(
                $"'{path}' cannot be read as an Excel workbook.",
                "Save it again as .xlsx with no password, or as CSV.");
        }
    }

    private static void RefuseIfLarge(FileStream file, string path)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Sum(entry => entry.Length) > Limits.WorkbookBytes)
        {
            throw TooLarge(path);
        }
    }

    private static InputException TooLarge(string path) => new(
        $"'{path}' is over {Limits.WorkbookBytes >> 20} MB when unpacked.", "Save the table as CSV or Parquet.");

    private static StreamReader Text(IXLWorksheet sheet, string path, ICollection<string> warnings)
    {
        int firstColumn = sheet.FirstColumnUsed()!.ColumnNumber();
        int lastColumn = sheet.LastColumnUsed()!.ColumnNumber();
        var text = new StringBuilder();
        int line = 1;
        bool hidden = false;
        foreach (IXLRow row in sheet.RowsUsed())
        {
            text.Append('\n', row.RowNumber() - line);
            line = row.RowNumber();
            hidden |= row.IsHidden;
            text.AppendJoin(Separator, row.Cells(firstColumn, lastColumn).Select(Text));
            if (text.Length > Limits.WorkbookBytes)
            {
                throw TooLarge(path);
            }
        }

        if (hidden)
        {
            warnings.Add($"{path}: the sheet '{sheet.Name}' has hidden rows, which count like any others.");
        }

        return new StreamReader(new MemoryStream(Encoding.UTF8.GetBytes(text.ToString())));
    }

    private static string Text(IXLCell cell)
    {
        // A formula that was saved without its value is worked out.
        XLCellValue value = cell.CachedValue.IsBlank ? cell.Value : cell.CachedValue;
        string text = value.Type switch
        {
            XLDataType.Number => value.GetNumber().ToString("R", CultureInfo.InvariantCulture),
            XLDataType.DateTime => value.GetDateTime().ToString("s", CultureInfo.InvariantCulture)
                .Replace("T00:00:00", ""),
            _ => value.ToString(CultureInfo.InvariantCulture).ReplaceLineEndings(" "),
        };
        return text.AsSpan().ContainsAny(Separator, '"') ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
