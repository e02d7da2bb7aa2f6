using ParamSweep.Expressions;
using ParamSweep.Models.Switches;
using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Kernels.Events.Switches;

/// <summary>A quantity that stays positive for as long as a row keeps its mode on a surface.</summary>
/// <param name="Surface">The position of the surface.</param>
/// <param name="Direction">
/// 1 if the row passes to the upper side when the margin runs out, and -1 for the lower.
/// </param>
internal sealed record Margin(int Surface, int Direction, Expr Value)
{
    /// <summary>A margin that cannot run out.</summary>
    private const double Safe = 1;

    /// <summary>Each surface's margin downwards, then its margin upwards.</summary>
    public static IEnumerable<Margin> Of(SwitchedSystem system)
    {
        foreach ((int k, Surface surface) in system.Surfaces.Index())
        {
            Expr argument = surface.Argument;
            Expr down = surface.IsStaircase
                ? argument - surface.Mode
                : Apply(Operation.If, Apply(Operation.Less, surface.Mode, 0), Safe, argument);
            Expr up = surface.IsStaircase
                ? surface.UpperMode - argument
                : Apply(Operation.If, Apply(Operation.Less, 0, surface.Mode), Safe, -argument);
            if (system.SlidingModes[k] is { } sliding)
            {
                down = Apply(Operation.If, surface.IsSliding, sliding.PushFromBelow, down);
                up = Apply(Operation.If, surface.IsSliding, sliding.PushFromAbove, up);
            }

            yield return new Margin(k, -1, down);
            yield return new Margin(k, 1, up);
        }
    }
}
