using System.Runtime.CompilerServices;
using ParamSweep.Analysis;
using ParamSweep.Kernels;
using ParamSweep.Results;

namespace ParamSweep.Runs;

/// <summary>Counts of what became of a result's rows.</summary>
internal sealed class Tally
{
    /// <summary>Errors of this size in single steps can add up to a visible one over a row.</summary>
    public const double CoarseStepError = 1e-3;

    private readonly int regimeColumn;
    private readonly int extinctColumn;
    private readonly int errorColumn;
    private readonly IReadOnlyList<string> regimeNames;
    private readonly long[] regimes;
    private readonly long[] failures = new long[byte.MaxValue + 1];
    private readonly long[] obstacles = new long[byte.MaxValue + 1];
    private readonly long[] fates = new long[Enum.GetValues<UnseenFate>().Length];
    private long extinct;

    public Tally(IReadOnlyList<Column> columns)
    {
        var all = columns.ToList();
        regimeColumn = all.FindIndex(column => column is { Name: "regime", Type: ColumnType.Label });
        extinctColumn = all.FindIndex(column => column is { Name: "extinct", Type: ColumnType.Flag });
        errorColumn = all.FindIndex(column => column.Name == "step_error");
        regimeNames = regimeColumn < 0 ? [] : columns[regimeColumn].Labels;
        regimes = new long[regimeNames.Count];
    }

    public long Rows { get; private set; }

    /// <summary>Rows in which a state fell to its threshold; null when extinction is not tracked.</summary>
    public long? Extinct => extinctColumn < 0 ? null : extinct;

    /// <summary>Rows that did not fail, but whose step error passed <see cref="CoarseStepError"/>.</summary>
    public long Coarse { get; private set; }

    /// <summary>The regimes that occur, the commonest first.</summary>
    public IEnumerable<string> Regimes => regimeNames.Where(name => Count(name) > 0).OrderByDescending(Count);

    public static bool Reads(Column column) => column.Name is "regime" or "extinct" or "step_error";

    public long Count(string regime)
    {
        for (int i = 0; i < regimes.Length; i++)
        {
            if (regimeNames[i] == regime)
            {
                return regimes[i];
            }
        }

        return 0;
    }

    public long Count(Failure failure) => failures[(int)failure];

    /// <summary>Of a large sweep's unsettled rows, only a sample is counted here.</summary>
    public long Count(Obstacle obstacle) => obstacles[(int)obstacle];

    /// <summary>Rows kept from an earlier run are not counted here.</summary>
    public long Count(UnseenFate fate) => fates[(int)fate];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ResultBatch batch)
    {
        Rows += batch.Count;
        double[]? regime = regimeColumn < 0 ? null : batch.Values[regimeColumn];
        double[]? fell = extinctColumn < 0 ? null : batch.Values[extinctColumn];
        double[]? error = errorColumn < 0 ? null : batch.Values[errorColumn];
        for (int i = 0; i < batch.Count; i++)
        {
            if (regime?[i] >= 0)
            {
                regimes[(int)regime[i]]++;
            }

            if (fell?[i] == 1)
            {
                extinct++;
            }

            if (batch.Fates[i] != UnseenFate.None)
            {
                fates[(int)batch.Fates[i]]++;
            }

            if (batch.Obstacles[i] != Obstacle.None)
            {
                obstacles[(int)batch.Obstacles[i]]++;
            }

            if (batch.Failures[i] != Failure.None)
            {
                failures[(int)batch.Failures[i]]++;
            }
            else if (error?[i] > CoarseStepError)
            {
                Coarse++;
            }
        }
    }

    public void Add(Tally other)
    {
        Rows += other.Rows;
        Coarse += other.Coarse;
        extinct += other.extinct;
        AddEach(regimes, other.regimes);
        AddEach(fates, other.fates);
        AddEach(failures, other.failures);
        AddEach(obstacles, other.obstacles);
    }

    private static void AddEach(long[] sums, long[] counts)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += counts[i];
        }
    }
}
