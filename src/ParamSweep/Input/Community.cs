using ParamSweep.Expressions;
using ParamSweep.Input.Tables;

namespace ParamSweep.Input;

/// <summary>
/// Writes out a [community] of n species as ordinary equations, with states x1 to xn and a parameter for each entry
/// (r_1, K_1, A_1_2), so that any entry can be swept. On request, the species' own names stand for the numbers.
/// </summary>
internal static class Community
{
    /// <summary>A dense model's kernel grows with the square of this.</summary>
    private const int MostSpecies = 128;

    public static List<(string Table, Entry Entry)> Expand(Entry table, ICollection<string> warnings)
    {
        Dictionary<string, Entry> keys = table.Keys("r", "K", "A", "start", "names");
        Entry Needed(string key) => keys.GetValueOrDefault(key)
            ?? throw table.Fault($"has no {key}", "Give r, A and start, and K for the competitive form.");
        NamedRows rates = Read(Needed("r"), null, warnings);
        int n = rates.Values.Length;
        NamedRows matrix = Read(Needed("A"), n, warnings);
        if (n is 0 or > MostSpecies || matrix.Rows.Count != n || matrix.Rows.Exists(row => row.Count != n))
        {
            throw keys["A"].Fault(
                $"must be {n} by {n}, as r has {n} entries, but has {matrix.Rows.Count} rows of numbers",
                $"Give a row and a column for each of 1 to {MostSpecies} species, and no totals.");
        }

        NamedRows starts = Read(Needed("start"), null, warnings);
        NamedRows? capacities = keys.TryGetValue("K", out Entry? given) ? Read(given, null, warnings) : null;
        string[]? species = Species(
            matrix, [rates.EntryNames, starts.EntryNames, capacities?.EntryNames], keys["A"], warnings);

        T[] InOrder<T>(IReadOnlyList<T> items, string[]? names, string key)
        {
            if (items.Count != n)
            {
                throw keys[key].Fault($"must have {n} entries, as r has", "Give one for each species.");
            }

            return names?.Length == n
                ? [.. SpeciesNames.Positions(species!, names, keys[key], warnings).Select(i => items[i])]
                : [.. items];
        }

        // A matrix that names only its rows, or only its columns, has both in that order.
        int[] order = [.. Enumerable.Range(0, n)];
        int[] columnOrder = InOrder(order, Preferred(matrix.ColumnNames, matrix.RowNames), "A");
        double[] Row(List<double> row) => [.. columnOrder.Select(j => row[j])];
        var numbers = new Numbers(
            InOrder(rates.Values, rates.EntryNames, "r"),
            InOrder(starts.Values, starts.EntryNames, "start"),
            capacities is null ? null : InOrder(capacities.Values, capacities.EntryNames, "K"),
            [.. InOrder(matrix.Rows, Preferred(matrix.RowNames, matrix.ColumnNames), "A").Select(Row)]);
        if (keys.GetValueOrDefault("names")?.Flag != true)
        {
            return Entries(numbers, [.. order.Select(i => $"{i + 1}")], "x", table.Place);
        }

        List<(string Table, Entry Entry)> entries =
            Entries(numbers, StateNames(species, keys["names"]), "", table.Place);
        IEnumerable<string> defined = entries.Where(item => item.Table != "initial").Select(item => item.Entry.Key);
        if (Repeats.First(defined) is { } twice)
        {
            throw keys["names"].Fault($"would give two things the name '{twice}'", "Rename a species.");
        }

        return entries;
    }

    /// <summary>The species' names, in the order that the model will have; null if no file names them.</summary>
    /// <param name="ofLists">The names that the files of r, start and K give.</param>
    private static string[]? Species(NamedRows matrix, string[]?[] ofLists, Entry entry, ICollection<string> warnings)
    {
        // Real names are preferred to a mere numbering.
        string[]?[] sources = [matrix.ColumnNames, matrix.RowNames, .. ofLists];
        string[]? species = sources.OfType<string[]>()
            .Where(names => names.Length == matrix.Rows.Count)
            .OrderBy(SpeciesNames.AreNumbering)
            .FirstOrDefault();
        if (matrix is not { ColumnNames: { } columns, RowNames: { } rows } || !SpeciesNames.AreSame(columns, rows))
        {
            return species;
        }

        string[] reordered = [.. SpeciesNames.Positions(columns, rows, entry, warnings).Select(i => rows[i])];
        if (!reordered.SequenceEqual(rows))
        {
            warnings.Add(
                $"{entry.Place}: the rows of A are in another order than its columns. They are matched by "
                    + "name, and lists without names are taken in the columns' order: "
                    + $"{string.Join(", ", reordered)}.");
        }

        return SpeciesNames.AreSame(columns, species!) ? columns : species;
    }

    /// <summary>One side's names, or the other's where it has none, or a mere numbering beside real names.</summary>
    private static string[]? Preferred(string[]? own, string[]? other) =>
        own is null || (other is not null && SpeciesNames.AreNumbering(own) && !SpeciesNames.AreSame(own, other))
            ? other
            : own;

    private static string[] StateNames(string[]? species, Entry request)
    {
        if (species is null)
        {
            throw request.Fault(
                "asks for the species' names, but no file gives any", "Put a line of names above the matrix.");
        }

        string[] names = [.. species.Select(WithUnderscores)];
        if (Array.Find(names, name => !ExpressionParser.IsName(name)) is { } odd)
        {
            throw request.Fault($"cannot make a name of '{odd}'", "Begin each species' name with a letter.");
        }

        return names;
    }

    private static string WithUnderscores(string name) =>
        string.Concat(name.Select(c => char.IsLetterOrDigit(c) ? c : '_'));

    /// <param name="labels">What stands for each species in the names of parameters.</param>
    /// <param name="prefix">What makes a label the name of a state.</param>
    private static List<(string Table, Entry Entry)> Entries(
        Numbers numbers, string[] labels, string prefix, SourceLine place)
    {
        List<(string, Entry)> entries = [];
        void Add(string to, string key, object value) => entries.Add((to, new Entry(key, value, place)));
        foreach ((int i, string label) in labels.Index())
        {
            string state = prefix + label;
            string sum = string.Join(" + ", labels.Select(other => $"A_{label}_{other} * {prefix}{other}"));
            Add("equations", state, numbers.Capacities is null
                ? $"{state} * (r_{label} + {sum})"
                : $"r_{label} * {state} * (1 - ({sum}) / K_{label})");
            Add("initial", state, numbers.Starts[i]);
            Add("parameters", $"r_{label}", numbers.Rates[i]);
            if (numbers.Capacities is not null)
            {
                Add("parameters", $"K_{label}", numbers.Capacities[i]);
            }

            foreach ((int j, string other) in labels.Index())
            {
                Add("parameters", $"A_{label}_{other}", numbers.Interactions[i][j]);
            }
        }

        return entries;
    }

    private static NamedRows Read(Entry entry, int? size, ICollection<string> warnings) => entry.Value switch
    {
        List<List<double>> rows => new NamedRows(rows),
        List<double> row => new NamedRows([row]),
        string => MatrixFile.Read(entry, size, warnings),
        _ => throw entry.Fault("must be a list or a file", "Write [1, 2], [[1, 2], [3, 4]] or \"numbers.csv\"."),
    };

    /// <summary>A community's numbers, all in one order of species.</summary>
    private sealed record Numbers(double[] Rates, double[] Starts, double[]? Capacities, double[][] Interactions);
}
