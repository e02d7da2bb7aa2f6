namespace ParamSweep.Cli.Display;

/// <summary>Plain text in aligned columns, which reads the same on a screen and in a log.</summary>
internal static class Table
{
    public static void Write(TextWriter output, string[][] rows)
    {
        foreach (string[] row in rows)
        {
            var cells = row.Select((cell, column) => cell.PadRight(rows.Max(other => other[column].Length)));
            output.WriteLine(string.Join("  ", cells).TrimEnd());
        }
    }
}
