using ParamSweep.Expressions;

namespace ParamSweep.Models.Switches;

/// <summary>How a row can slide along one surface.</summary>
/// <param name="Constraint">
/// What sliding keeps constant. It is the surface's argument, or, where the switch does not act on that directly, the
/// argument's rate of change.
/// </param>
/// <param name="Jump">For each state, the rate on the upper side less that on the lower.</param>
/// <param name="IsSecondOrder">Whether the constraint is the argument's rate of change.</param>
internal sealed record SlidingMode(Expr Constraint, IReadOnlyList<Expr> Jump, bool IsSecondOrder)
{
    /// <summary>The constraint's rate of change on the lower side. Sliding lasts while this is positive.</summary>
    public Expr PushFromBelow { get; init; } = 0;

    /// <summary>The same on the upper side, negated. Sliding lasts while this is positive too.</summary>
    public Expr PushFromAbove { get; init; } = 0;
}
