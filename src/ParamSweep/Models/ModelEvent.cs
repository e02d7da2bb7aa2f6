using ParamSweep.Expressions;

namespace ParamSweep.Models;

internal enum Timing
{
    /// <summary>At listed times.</summary>
    At,

    /// <summary>At each multiple of an interval.</summary>
    Every,

    /// <summary>At random, as a Poisson process.</summary>
    Rate,

    /// <summary>Each time that a condition turns from false to true.</summary>
    When,
}

/// <summary>Something that changes states or parameters at once.</summary>
/// <param name="Pace">The interval, the rate, or the one time that it happens at.</param>
/// <param name="Times">For a list, its times in order.</param>
/// <param name="States">The new value of each state that it sets, by position.</param>
/// <param name="Parameters">The same for <see cref="OdeSystem.Changing"/>.</param>
/// <param name="Duration">After this its parameters are put back; null if never.</param>
/// <param name="Draws">How many uniform random numbers its values take. They follow the changing parameters.</param>
internal sealed record ModelEvent(
    Timing Timing, Expr? Pace, IReadOnlyList<double> Times, IReadOnlyDictionary<int, Expr> States,
    IReadOnlyDictionary<int, Expr> Parameters, Expr? Duration, int Draws)
{
    /// <summary>For <see cref="Timing.When"/>, what sets it off.</summary>
    public Expr? Condition { get; init; }

    public bool IsRandom => Timing == Timing.Rate || Draws > 0;
}
