using System.Globalization;

namespace ParamSweep.Input.Tables;

/// <summary>Compares the names that files give to species.</summary>
internal static class SpeciesNames
{
    /// <summary>Whether the names only count from 0 or 1, as those that R and pandas make up do.</summary>
    public static bool AreNumbering(IEnumerable<string> names)
    {
        string[] keys = [.. names.Select(Key)];
        bool CountFrom(int first) => keys.SequenceEqual(
            Enumerable.Range(first, keys.Length).Select(i => i.ToString(CultureInfo.InvariantCulture)));
        return CountFrom(0) || CountFrom(1);
    }

    /// <summary>Whether two lists hold the same names, once each, in any order.</summary>
    public static bool AreSame(string[] names, string[] others) =>
        names.Length == others.Length && names.Select(Key).Intersect(others.Select(Key)).Count() == names.Length;

    /// <summary>Where each species stands among a file's names.</summary>
    /// <param name="entry">The key that names the file.</param>
    public static int[] Positions(string[] species, string[] names, Entry entry, ICollection<string> warnings)
    {
        string[] keys = [.. names.Select(Key)];
        int[] positions = [.. species.Select(name => Array.IndexOf(keys, Key(name)))];
        int[] asWritten = [.. Enumerable.Range(0, names.Length)];
        if (AreSame(species, names))
        {
            return positions;
        }

        if (AreNumbering(names) || AreNumbering(species) || keys.SequenceEqual(species.Select(Key)))
        {
            return asWritten;
        }

        int odd = Array.Find(asWritten, i => positions[i] != i);
        string cause = $"has '{names[odd]}' where the species' names have '{species[odd]}'";
        if (asWritten.Any(i => positions[i] >= 0 && positions[i] != i))
        {
            throw entry.Fault($"{cause}, and others in another order", "Give each species one name throughout.");
        }

        warnings.Add($"{entry.Place}: '{entry.Key}' {cause}. Its numbers are taken in the order written.");
        return asWritten;
    }

    /// <summary>A name without what R changes in a heading: its punctuation, and X or V before a number.</summary>
    private static string Key(string name)
    {
        string bare = name is ['X' or 'V', >= '0' and <= '9', ..] ? name[1..] : name;
        return string.Concat(bare.Where(char.IsLetterOrDigit)).ToUpperInvariant();
    }
}
