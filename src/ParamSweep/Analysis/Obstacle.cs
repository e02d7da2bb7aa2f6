namespace ParamSweep.Analysis;

/// <summary>What most likely kept a row from a verdict. It chooses the advice after a run, and is not stored.</summary>
internal enum Obstacle : byte
{
    /// <summary>The row has a verdict, or was not among those looked into.</summary>
    None,

    /// <summary>Unsettled, and nothing says that more time would not settle it.</summary>
    ShortWindow,

    /// <summary>Unsettled, since noise or random events keep striking it.</summary>
    Chance,

    /// <summary>Unsettled, since it follows a measured series that does not repeat.</summary>
    Readings,

    /// <summary>Unsettled, since its forcing never repeats or levels off.</summary>
    Trend,

    /// <summary>Unsettled after many peaks, with no sign of closing on a point or a cycle.</summary>
    Wandering,

    /// <summary>Unsettled, and passing from one near-absence of a species to the next: a heteroclinic cycle.</summary>
    Saddles,

    /// <summary>Out of steps, which were kept short by a decay far faster than the row's own movement.</summary>
    Stiffness,

    /// <summary>Out of steps, where a rate was all but infinite.</summary>
    Singularity,

    /// <summary>Out of steps, each of which followed a real change.</summary>
    LongRun,
}
