namespace ParamSweep.Cli.Display;

/// <summary>Plain text in aligned columns, which reads the same on a screen and in a log.</summary>
internal static class Table
{
    public static void Write(TextWriter output, string[][] rows)
    {
        foreach (string[] row in rows)
        {
            IEnumerable<string> cells = row.Select((cell, column) => cell.PadRight(Width(rows, column)));
            output.WriteLine(string.Join("  ", cells).TrimEnd());
        }
    }

    private static int Width(string[][] rows, int column) => rows.Max(row => row[column].Length);
}
