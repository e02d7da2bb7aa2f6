namespace ParamSweep.Input.Tables;

/// <summary>Tells which name a heading nearly is.</summary>
internal static class Headings
{
    /// <summary>Shorter words differ so little from each other that any would seem a misspelling.</summary>
    private const int ShortestMisspelt = 4;

    public static string WithoutUnit(string heading) => heading.Split('(', '[')[0].Trim();

    /// <summary>The name that a heading misspells, or has a unit after: x (kg), x_kg, or R's x..kg.</summary>
    public static string? Resembled(string heading, IReadOnlyCollection<string> names)
    {
        string? Named(string text) =>
            names.FirstOrDefault(name => name.Equals(text, StringComparison.OrdinalIgnoreCase));
        string? misspelt = heading.Length < ShortestMisspelt
            ? null
            : Suggestion.Nearest(heading, names.Where(name => name.Length >= ShortestMisspelt));
        return Named(WithoutUnit(heading)) ?? misspelt ?? Named(heading.Split(' ', '_', '.', '/', ',')[0]);
    }
}
