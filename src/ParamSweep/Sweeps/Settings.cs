namespace ParamSweep.Sweeps;

/// <summary>Rows run from 0 to <paramref name="End"/>; summaries begin at <paramref name="Transient"/>.</summary>
internal sealed record TimeSettings(double End, double Transient = 0)
{
    public Until Until { get; init; }

    /// <summary>What the user's clock shows at the start. All other times here count from then.</summary>
    public double Start { get; init; }

    /// <summary>What the user's clock shows so long after the start.</summary>
    public double OnClock(double elapsed) => Clock.TimeAfter(Start, elapsed);
}

/// <summary>How long a row runs.</summary>
internal enum Until
{
    End,

    /// <summary>Until its verdict is certain. The end is then only the longest that it may take.</summary>
    Settled,
}

internal enum Method
{
    Euler,
    Midpoint,
    Heun,
    Rk4,
    Dopri5,
    Rosenbrock,
    Taylor,

    /// <summary>The Taylor series, and for each row that it does not suit, another method.</summary>
    Auto,
}

internal enum Precision
{
    Double,
    Single,
}

/// <summary>The [solver] table. What is null takes the default of the method and precision.</summary>
internal sealed record SolverSettings
{
    public Method Method { get; init; } = Method.Rk4;

    public Precision Precision { get; init; } = Precision.Double;

    /// <summary>Alone, exactly the step to take; with a tolerance, the longest step allowed.</summary>
    public double? Step { get; init; }

    /// <summary>The largest estimated relative error that a step may have.</summary>
    public double? Tolerance { get; init; }

    /// <summary>A row whose solution passes this size has diverged.</summary>
    public double? Bound { get; init; }

    /// <summary>An error-controlled row fails once it has tried this many steps.</summary>
    public int? MaxSteps { get; init; }

    /// <summary>Whether this method was chosen by <c>auto</c>.</summary>
    public bool IsPartOfAuto { get; init; }

    /// <summary>Whether a row that proves stiff ends at once, because another method will take it over.</summary>
    public bool HandsOverStiffRows { get; init; }

    /// <summary>
    /// Whether error control chooses the steps. It does unless a step alone is given, with a named method.
    /// </summary>
    public bool IsControlled => Step is null || Tolerance is not null || Method == Method.Auto || IsPartOfAuto;
}

internal enum ExtinctionAction
{
    Record,
    Remove,
    Stop,
}

/// <summary>The [extinction] table: a threshold for each state, null for one that is not watched.</summary>
internal sealed record ExtinctionSettings(IReadOnlyList<double?> Thresholds, ExtinctionAction Action);

/// <summary>The [summaries] table.</summary>
internal sealed record SummarySettings(
    bool Range = true, bool Cycle = true, bool Stability = true, bool Error = true, bool Lyapunov = false)
{
    public static SummarySettings None => new(false, false, false, false) { ScansSteps = false };

    public bool Spread { get; init; }

    public bool Timing { get; init; }

    /// <summary>Off, there are no spreads, timings, milestones or ranges of outputs, whatever is asked for.</summary>
    public bool ScansSteps { get; init; } = true;

    /// <summary>The state whose last peaks are kept. Only orbit diagrams ask for this.</summary>
    public int? PeaksOf { get; init; }

    /// <summary>Whether that state's troughs are kept in place of its peaks.</summary>
    public bool KeepsTroughs { get; init; }
}
