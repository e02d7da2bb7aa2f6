using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers;

/// <summary>Heun's method, or modified Euler, of order 2. Its error is its distance from Simpson's rule.</summary>
internal sealed class Heun : StageStepper
{
    public override int ErrorOrder => 3;

    public override double DefaultTolerance => 1e-10;

    public override Trial Step(Equations f, Real t, Reals x, Reals k1, Real h)
    {
        Reals k2 = f.Rate(t + h, x + h * k1);
        Reals middle = f.Rate(t + h / 2, x + h / 4 * (k1 + k2));
        return new Trial(h / 2 * (k1 + k2), Error: k1 + k2 - 2 * middle, ErrorFactor: 1.0 / 3);
    }
}
