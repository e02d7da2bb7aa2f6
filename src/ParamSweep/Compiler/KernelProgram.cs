using ParamSweep.Sweeps;

namespace ParamSweep.Compiler;

/// <summary>
/// What a back end runs for each row: <see cref="Start"/> once, <see cref="Attempt"/> and <see cref="Review"/> in turn
/// until a review ends the row, then <see cref="Locate"/> and <see cref="Finish"/>. All that a row remembers is in its
/// slots, so it can be paused or moved between any two steps.
/// </summary>
internal sealed record KernelProgram
{
    public required Precision Precision { get; init; }

    public required Block Start { get; init; }

    public required Block Attempt { get; init; }

    public required Block Review { get; init; }

    /// <summary>Gives out where the row is. It changes nothing else, so it may run between any two steps.</summary>
    public required Block Locate { get; init; }

    public required Block Finish { get; init; }

    /// <summary>
    /// Procedures that catch up on work which a row has put off. They may run between any two steps, and when they do
    /// changes no result. Where rows do not share lanes, the back end must also run them before <see cref="Finish"/>.
    /// </summary>
    public required IReadOnlyList<Block> Deferred { get; init; }

    /// <summary>The inputs, then the outputs, then the rest.</summary>
    public required IReadOnlyList<Slot> Slots { get; init; }

    /// <summary>Numbers that all rows share.</summary>
    public required IReadOnlyList<double> Table { get; init; }

    /// <summary>How many operations were traced.</summary>
    public required int Size { get; init; }

    public required int InputCount { get; init; }

    public required int OutputCount { get; init; }

    /// <summary>
    /// Whether so many steps hold a turn that it pays for rows in neighbouring lanes to start together.
    /// </summary>
    public bool PrefersRowsInStep { get; init; }

    /// <summary>False if <see cref="Start"/> does all the work.</summary>
    public bool HasSteps => Review.Nodes.Count > 0;

    /// <summary>Holds 0 while the row runs. It is not kept in a program without steps.</summary>
    public required Slot Ended { get; init; }
}
