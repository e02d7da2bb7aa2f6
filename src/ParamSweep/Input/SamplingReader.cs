using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Input;

/// <summary>Checks the [sampling] table.</summary>
internal sealed class SamplingReader
{
    private const ulong DefaultSeed = 1;

    private readonly Entry table;
    private readonly Dictionary<string, Entry> keys;
    private readonly DesignKind kind;
    private readonly PointSet? listed;

    /// <param name="detached">Whether the sweep is a result's, so that its table is not at hand.</param>
    public SamplingReader(SweepDocument document, bool detached)
    {
        table = document["sampling"];
        keys = table.Keys("design", "count", "seed", "replicates", "table", "digest");
        kind = keys.GetValueOrDefault("design")?.Choice<DesignKind>() ?? DesignKind.Grid;
        Replicates = (int)(keys.GetValueOrDefault("replicates")?.Count(Limits.Replicates) ?? 1);
        if (keys.TryGetValue("table", out Entry? file))
        {
            if (kind != DesignKind.Grid)
            {
                throw file.Fault("gives the points, and so does design", "Remove one of the two.");
            }

            listed = detached ? new PointSet(Count) : PointTableBinder.Bind(document, file);
        }
        else if (kind == DesignKind.Grid && keys.TryGetValue("count", out Entry? count) && !keys.ContainsKey("design"))
        {
            throw count.Fault("needs a design", "Add design = \"sobol\", \"latin-hypercube\" or \"random\".");
        }
    }

    /// <summary>Whether ranges are sampled by a design, and not stepped through.</summary>
    public bool Scatters => kind != DesignKind.Grid;

    public int Replicates { get; }

    public DesignSettings Settings => new(
        kind, (long?)(keys.GetValueOrDefault("count")?.Value as double?), Hash.Of(Seed, 0), listed is not null);

    private long Count => keys.GetValueOrDefault("count")?.Count(1L << Sobol.Bits)
        ?? throw table.Fault("has no count", "Add, say, count = 10000.");

    private ulong Seed
    {
        get
        {
            if (!keys.TryGetValue("seed", out Entry? seed))
            {
                return DefaultSeed;
            }

            if (!double.IsInteger(seed.Number) || Math.Abs(seed.Number) >= 9e15)
            {
                throw seed.Fault("must be a whole number of up to 15 digits", "Write, say, seed = 42.");
            }

            return (ulong)(long)seed.Number;
        }
    }

    /// <param name="keyed">Whether rows need a key for random draws.</param>
    public Sampling Build(IReadOnlyList<Axis> axes, bool keyed, SourceLine place)
    {
        Axis[] scattered = [.. axes.Where(axis => axis.IsScattered)];
        bool needsPoints = scattered.Length > 0;
        bool hasPoints = Scatters || listed is not null;
        if (needsPoints != hasPoints || (kind == DesignKind.Sobol && scattered.Length > Sobol.MostDimensions))
        {
            throw table.Fault(
                $"does not fit the {scattered.Length} axes that take their values from it",
                $"A design needs ranges such as {{ from = 0, to = 1 }} (Sobol, at most {Sobol.MostDimensions}), "
                    + "and a column needs a table.");
        }

        ulong seed = Settings.Seed;
        PointSet? points = kind switch
        {
            DesignKind.Sobol => new Sobol(Count, scattered, Seed == DefaultSeed ? null : seed),
            DesignKind.LatinHypercube => new LatinHypercube(Count, scattered, seed),
            DesignKind.Random => new RandomDesign(Count, scattered, seed),
            _ => listed,
        };
        return points is null && Replicates == 1 && !keyed
            ? new Grid(axes, place)
            : new Crossed(axes, points ?? new PointSet(1), Replicates, seed, place);
    }
}
