namespace ParamSweep;

/// <summary>Remedies for a word that is not known.</summary>
internal static class Suggestion
{
    /// <summary>The nearest known word, if one is near, and the choices.</summary>
    public static string Remedy(string word, IEnumerable<string> known, int most = 24)
    {
        string[] choices = [.. known];
        string listed = choices.Length == 0
            ? ""
            : $"Known: {string.Join(", ", choices.Take(most))}{(choices.Length > most ? ", ..." : ".")}";
        return Nearest(word, choices) is { } nearest ? $"Did you mean '{nearest}'? {listed}" : listed;
    }

    public static string? Nearest(string word, IEnumerable<string> known) =>
        known.Where(choice => Distance(word, choice) <= Math.Min(word.Length - 1, 2 + word.Length / 6))
            .MinBy(choice => Distance(word, choice));

    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char c in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int change = diagonal + (char.ToLowerInvariant(c) == char.ToLowerInvariant(b[j - 1]) ? 0 : 1);
                (diagonal, row[j]) = (row[j], Math.Min(change, Math.Min(row[j], row[j - 1]) + 1));
            }
        }

        return row[^1];
    }
}
