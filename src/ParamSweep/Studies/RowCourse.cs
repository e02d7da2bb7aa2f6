using ParamSweep.Kernels;

namespace ParamSweep.Studies;

/// <summary>One row as a run would solve it: by which method, and for how long.</summary>
/// <param name="WindowStart">When the stretch of time that its summaries describe begins.</param>
/// <param name="End">When it ends. In a run to the end, a row that dies out or fails may end sooner.</param>
internal sealed record RowCourse(MethodReplay Method, double[] Inputs, double WindowStart, double End)
{
    /// <summary>For a row that runs until it has settled, its whole course as one leg.</summary>
    public Leg? Leg { get; init; }

    /// <summary>The same row, taken on to a time if it has settled before that.</summary>
    public RowCourse Through(double time) =>
        Leg is { } leg && time > End ? this with { End = time, Leg = leg with { End = time, Stop = time } } : this;

    /// <param name="onStep">
    /// Takes each step, and the start and each jump as steps of no length. Says whether to go on.
    /// </param>
    /// <returns>Why the row ended; <see cref="Outcome.Running"/> if it was stopped first.</returns>
    public Outcome Follow(Func<ReplayedStep, bool> onStep, CancellationToken token) =>
        Method.Follow(this, onStep, token);
}
