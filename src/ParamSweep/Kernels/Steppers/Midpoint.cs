using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers;

/// <summary>The explicit midpoint method, of order 2. Its error is its distance from Simpson's rule.</summary>
internal sealed class Midpoint : StageStepper
{
    public override int ErrorOrder => 3;

    public override double DefaultTolerance => 1e-10;

    public override Trial Step(Equations f, Real t, Reals x, Reals k1, Real h)
    {
        Reals k2 = f.Rate(t + h / 2, x + h / 2 * k1);
        return new Trial(h * k2, Error: k1 - 2 * k2, EndWeight: 1, ErrorFactor: 1.0 / 6);
    }
}
