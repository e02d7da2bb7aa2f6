using ParamSweep.Sweeps.Files;

namespace ParamSweep.Sweeps;

/// <summary>
/// Writes out a [community] of n species as ordinary equations, with states x1 to xn and a parameter for each entry
/// (r_1, K_1, A_1_2), so that any entry can be swept.
/// </summary>
internal static class Community
{
    /// <summary>A dense model's kernel grows with the square of this.</summary>
    private const int MostSpecies = 128;

    public static List<(string Table, Entry Entry)> Expand(Entry table, ICollection<string> warnings)
    {
        Dictionary<string, Entry> keys = table.Keys("r", "K", "A", "start");
        Entry Needed(string key) => keys.GetValueOrDefault(key)
            ?? throw table.Fault($"has no {key}", "Give r, A and start, and K for the competitive form.");
        int n = Rows(Needed("r"), null, warnings).Sum(row => row.Count);
        List<List<double>> matrix = Rows(Needed("A"), n, warnings);
        if (n is 0 or > MostSpecies || matrix.Count != n || matrix.Exists(row => row.Count != n))
        {
            throw keys["A"].Fault($"must be {n} by {n}, as r has {n} entries", $"Give 1 to {MostSpecies} species.");
        }

        double[] Vector(Entry entry) =>
            Rows(entry, null, warnings).SelectMany(row => row).ToArray() is var all && all.Length == n
            ? all
            : throw entry.Fault($"must have {n} entries, as r has", "Give one for each species.");
        (double[] r, double[] start) = (Vector(keys["r"]), Vector(Needed("start")));
        double[]? capacity = keys.TryGetValue("K", out Entry? given) ? Vector(given) : null;
        List<(string, Entry)> entries = [];
        void Add(string to, string key, object value) => entries.Add((to, new Entry(key, value, table.Place)));
        for (int i = 1; i <= n; i++)
        {
            string sum = string.Join(" + ", Enumerable.Range(1, n).Select(j => $"A_{i}_{j} * x{j}"));
            Add("equations", $"x{i}", capacity is null
                ? $"x{i} * (r_{i} + {sum})"
                : $"r_{i} * x{i} * (1 - ({sum}) / K_{i})");
            Add("initial", $"x{i}", start[i - 1]);
            Add("parameters", $"r_{i}", r[i - 1]);
            if (capacity is not null)
            {
                Add("parameters", $"K_{i}", capacity[i - 1]);
            }

            for (int j = 1; j <= n; j++)
            {
                Add("parameters", $"A_{i}_{j}", matrix[i - 1][j - 1]);
            }
        }

        return entries;
    }

    private static List<List<double>> Rows(Entry entry, int? size, ICollection<string> warnings) => entry.Value switch
    {
        List<List<double>> rows => rows,
        List<double> row => [row],
        string => MatrixFile.Read(entry, size, warnings),
        _ => throw entry.Fault("must be a list or a file", "Write [1, 2], [[1, 2], [3, 4]] or \"numbers.csv\"."),
    };
}
