using System.Text.RegularExpressions;
using ParamSweep.Input.Tables;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Input;

/// <summary>Checks the [sampling] table, and binds a table's columns to parameters and starts.</summary>
internal sealed partial class SamplingReader
{
    private const ulong DefaultSeed = 1;

    private readonly Entry table;
    private readonly Dictionary<string, Entry> keys;
    private readonly Kind kind;
    private readonly PointSet? listed;

    /// <param name="detached">Whether the sweep is a result's, so that its table is not at hand.</param>
    public SamplingReader(SweepDocument document, bool detached)
    {
        table = document["sampling"];
        keys = table.Keys("design", "count", "seed", "replicates", "table", "digest");
        kind = keys.GetValueOrDefault("design")?.Choice<Kind>() ?? Kind.Grid;
        Replicates = (int)(keys.GetValueOrDefault("replicates")?.Count(Limits.Replicates) ?? 1);
        if (keys.TryGetValue("table", out Entry? file))
        {
            listed = kind != Kind.Grid
                ? throw file.Fault("gives the points, and so does design", "Remove one of the two.")
                : detached ? new PointSet(Count)
                : ReadTable(document, file);
        }
        else if (kind == Kind.Grid && keys.TryGetValue("count", out Entry? count) && !keys.ContainsKey("design"))
        {
            throw count.Fault("needs a design", "Add design = \"sobol\", \"latin-hypercube\" or \"random\".");
        }
    }

    private enum Kind
    {
        Grid,
        Sobol,
        LatinHypercube,
        Random,
    }

    /// <summary>Whether ranges are sampled by a design, and not stepped through.</summary>
    public bool Scatters => kind != Kind.Grid;

    public int Replicates { get; }

    private long Count => keys.GetValueOrDefault("count")?.Count(1L << Sobol.Bits)
        ?? throw table.Fault("has no count", "Add, say, count = 10000.");

    private ulong Seed => keys.GetValueOrDefault("seed") is not { } seed ? DefaultSeed
        : double.IsInteger(seed.Number) && Math.Abs(seed.Number) < 9e15 ? (ulong)(long)seed.Number
        : throw seed.Fault("must be a whole number of up to 15 digits", "Write, say, seed = 42.");

    /// <param name="keyed">Whether rows need a key for random draws.</param>
    public Sampling Build(IReadOnlyList<Axis> axes, bool keyed, SourceLine place)
    {
        Axis[] scattered = [.. axes.Where(axis => axis.IsScattered)];
        if (scattered.Length > 0 != (Scatters || listed is not null)
            || (kind == Kind.Sobol && scattered.Length > Sobol.MostDimensions))
        {
            throw table.Fault(
                $"does not fit the {scattered.Length} axes that take their values from it",
                $"A design needs ranges such as {{ from = 0, to = 1 }} (Sobol, at most {Sobol.MostDimensions}), "
                    + "and a column needs a table.");
        }

        ulong seed = Hash.Of(Seed, 0);
        PointSet? points = kind switch
        {
            Kind.Sobol => new Sobol(Count, scattered, Seed == DefaultSeed ? null : seed),
            Kind.LatinHypercube => new LatinHypercube(Count, scattered, seed),
            Kind.Random => new RandomDesign(Count, scattered, seed),
            _ => listed,
        };
        return points is null && Replicates == 1 && !keyed
            ? new Grid(axes, place)
            : new Crossed(axes, points ?? new PointSet(1), Replicates, seed, place);
    }

    private static Entry? ColumnOf(Entry value) => (value.Value as List<Entry>)?.Find(key => key.Key == "column");

    /// <summary>Every heading that would mean something, with the table and key that it would set.</summary>
    private static Dictionary<string, (string Table, string Key)> Meanings(SweepDocument document)
    {
        string[] states = [.. document["equations"].Table.Select(entry => entry.Key)];
        Dictionary<string, (string, string)> meanings = [];
        foreach (string name in document.Expressions.SelectMany(
            text => Name().Matches(text).Select(match => match.Value))
            .Except([.. document["definitions"].Table.Select(entry => entry.Key), "t", "pi", "π"])
            .Concat(document["parameters"].Table.Select(entry => entry.Key)))
        {
            meanings[name] = ("parameters", name);
        }

        Array.ForEach(states, state => meanings[state] = meanings[$"{state}_initial"] = ("initial", state));
        foreach ((Entry entry, bool isStart) in document.Values.Where(value => ColumnOf(value.Entry) is not null))
        {
            (string, string) target = (isStart ? "initial" : "parameters", entry.Key);
            meanings.Where(meaning => meaning.Value == target).ToList()
                .ForEach(meaning => meanings.Remove(meaning.Key));
            meanings[ColumnOf(entry)!.Text] = target;
        }

        return meanings;
    }

    private static PointTable ReadTable(SweepDocument document, Entry file)
    {
        Dictionary<string, (string Table, string Key)> meanings = Meanings(document);
        string[] names = [.. meanings.Keys];
        using var table = TableFile.Open(file, names, document.Warnings);
        Dictionary<(string Table, string Key), int> bound = [];
        for (int i = 0; i < table.Header.Length; i++)
        {
            string heading = table.Header[i];
            int match = TableFile.Match(heading, names, table.Place);
            if (match >= 0 && !bound.TryAdd(meanings[names[match]], i))
            {
                throw new InputException(
                    $"The columns '{table.Header[bound[meanings[names[match]]]]}' and '{heading}' "
                        + $"both give {names[match]}.",
                    "Remove one.", table.Place);
            }

            if (match < 0 && Headings.Resembled(heading, names) is { } near)
            {
                document.Warnings.Add(
                    $"{table.Place}: the column '{heading}' sets nothing, and is only carried through. "
                        + $"Did you mean '{near}'?");
            }
        }

        foreach ((Entry entry, bool isStart) in document.Values)
        {
            bool isBound = bound.ContainsKey((isStart ? "initial" : "parameters", entry.Key));
            if (ColumnOf(entry) is { } column ? !isBound : isBound && (entry.IsSwept || entry.Place.Line == 0))
            {
                throw isBound
                    ? entry.Fault("is given here, and by a column of the table", "Remove one of the two.")
                    : entry.Fault(
                        "names a column that the table lacks", Suggestion.Remedy(ColumnOf(entry)!.Text, table.Header));
            }
        }

        PointTable points = bound.Count > 0
            ? PointTable.Read(table, [.. bound.Values], document.Warnings)
            : throw new InputException(
                "No column names a parameter or a state.", Suggestion.Remedy("", names), table.Place);

        // The sweep's text records what the table held, so that a result is refused for any other.
        foreach ((((string to, string key), int i), (double low, double high)) in bound.Zip(points.Ranges))
        {
            List<Entry> column = [new("column", table.Header[i], table.Place), new("from", low, table.Place),
                new("to", high, table.Place)];
            document.Put(to, new Entry(key, column, table.Place));

            // R's read.csv gives this heading to the row names that write.csv, or pandas, left without one.
            if (table.Header[i] == "X" && low is 0 or 1 && high > low && high - low + 1 == points.Count)
            {
                document.Warnings.Add(
                    $"{table.Place}: the column 'X' looks like R's row numbers, but sets {key}. Remove it if so.");
            }
        }

        document.Put("sampling", file with { Value = Path.GetFullPath(table.Path) });
        document.Put("sampling", new Entry("count", (double)points.Count, file.Place));
        document.Put("sampling", new Entry("digest", points.Digest, file.Place));
        return points;
    }

    [GeneratedRegex(@"(?<![\w.])(?>[\p{L}_]\w*)(?!\s*\()")]
    private static partial Regex Name();
}
