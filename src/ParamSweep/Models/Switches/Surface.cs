using ParamSweep.Expressions;

namespace ParamSweep.Models.Switches;

/// <summary>
/// A switching surface: the places where an argument passes 0 or, for <c>floor</c>, any whole number. A row remembers
/// which side it is on, its mode, so that the rates are smooth within a step even if a stage looks past the surface.
/// </summary>
/// <param name="Argument">Smooth, as long as the modes of earlier surfaces are held.</param>
/// <param name="IsStaircase">Whether the mode is the argument's floor. Otherwise it is its sign: -1, 0 or 1.</param>
/// <param name="Mode">The row's side. While it slides, this is the lower one.</param>
/// <param name="IsSliding">1 while the row slides along the surface, else 0.</param>
internal sealed record Surface(Expr Argument, bool IsStaircase, Expr Mode, Expr IsSliding)
{
    /// <summary>The mode on the upper side, for a row on the lower one.</summary>
    public Expr UpperMode => IsStaircase ? Mode + 1 : 1;

    /// <summary>
    /// The state that the argument is a linear function of, if it depends on nothing else that moves.
    /// </summary>
    public int? LevelState { get; } = FindLevelState(Argument);

    /// <summary>Whether the argument reads a measured series, and no state.</summary>
    public bool FollowsReadings { get; } = !Argument.Dependence.HasFlag(Dependence.States)
        && Expr.InOrder([Argument]).Exists(node => node.Operation == Operation.Measured);

    private static int? FindLevelState(Expr argument)
    {
        int[] states = RateTerms.StatesIn(argument);
        if (states.Length != 1 || argument.Dependence.HasFlag(Dependence.Time))
        {
            return null;
        }

        Expr slope = Derivative.Of([argument], leaf => leaf.Operation == Operation.State ? 1 : 0)[0];
        return slope.IsContinuous ? null : states[0];
    }
}
