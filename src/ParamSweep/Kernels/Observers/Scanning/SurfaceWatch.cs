using ParamSweep.Compiler;
using ParamSweep.Models.Switches;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers.Scanning;

/// <summary>Tells whether a panel stays on the side of a surface on which it began.</summary>
internal sealed class SurfaceWatch
{
    /// <summary>
    /// An argument whose error is under this share of its distance from the surface hides no crossing.
    /// </summary>
    private const double SafeShare = 0.01;

    private readonly PanelCurve argument;
    private readonly Real low;
    private readonly Real high;

    public SurfaceWatch(Surface surface, Real mode, PanelCurve argument)
    {
        this.argument = argument;
        low = (surface.IsStaircase ? mode : If(mode < 0, double.NegativeInfinity, 0)) - argument.Noise;
        high = (surface.IsStaircase ? mode + 1 : If(mode > 0, double.PositiveInfinity, 0)) + argument.Noise;
    }

    public Flag EndsBeyond => IsBeyond(argument.Last);

    /// <summary>The argument's error, as a multiple of what is allowed.</summary>
    public Real Coarseness(double tolerance)
    {
        Real distance = Min(argument.First - low, high - argument.First);
        return argument.Error / (tolerance * argument.Variation + SafeShare * distance + argument.Noise);
    }

    /// <summary>The position of a crossing, or of a turn beyond the surface. It is 1 if there is neither.</summary>
    public Real FirstExit()
    {
        var exit = new Variable(1);
        Flag.When(EndsBeyond, () => exit.Value = argument.Crossing(If(argument.Last > high, high, low)));
        foreach (int direction in (int[])[1, -1])
        {
            Real turn = argument.Turn(direction);
            exit.Value = If(PanelCurve.IsWithin(turn) & IsBeyond(argument.At(turn)), Min(exit, turn), exit);
        }

        return exit;
    }

    private Flag IsBeyond(Real value) => (value > high) | (value < low);
}
