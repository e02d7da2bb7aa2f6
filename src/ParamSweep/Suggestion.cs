namespace ParamSweep;

/// <summary>Remedies for a word that is not known.</summary>
internal static class Suggestion
{
    /// <summary>The nearest known word, if one is near, and the choices.</summary>
    public static string Remedy(string word, IEnumerable<string> known, int most = 24)
    {
        string[] choices = [.. known];
        if (choices.Length == 0)
        {
            return "";
        }

        string ending = choices.Length > most ? ", ..." : ".";
        string listed = $"Known: {string.Join(", ", choices.Take(most))}{ending}";
        return Nearest(word, choices) is { } nearest ? $"Did you mean '{nearest}'? {listed}" : listed;
    }

    public static string? Nearest(string word, IEnumerable<string> known)
    {
        // Longer words may hold more slips, but some of the word must be right.
        int mostEdits = Math.Min(word.Length - 1, 2 + word.Length / 6);
        return known.Where(choice => Distance(word, choice) <= mostEdits).MinBy(choice => Distance(word, choice));
    }

    /// <summary>Levenshtein's edit distance, ignoring case, with one row of its table kept at a time.</summary>
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char c in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int bySubstitution = diagonal + (char.ToLowerInvariant(c) == char.ToLowerInvariant(b[j - 1]) ? 0 : 1);
                int byInsertionOrDeletion = Math.Min(row[j], row[j - 1]) + 1;
                diagonal = row[j];
                row[j] = Math.Min(bySubstitution, byInsertionOrDeletion);
            }
        }

        return row[^1];
    }
}
