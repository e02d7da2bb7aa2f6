using ParamSweep.Kernels.Program;

namespace ParamSweep.Kernels.Steppers;

/// <summary>Heun's method, or modified Euler, of order 2. Its error is its distance from Euler's method.</summary>
internal sealed class Heun : Stepper
{
    public override int ErrorOrder => 2;

    public override Trial Step(Equations f, Real t, Reals x, Reals k1, Real h)
    {
        Reals k2 = f.Rate(t + h, x + h * k1);
        return new Trial(h / 2 * (k1 + k2), Error: k2 - k1, ErrorFactor: 0.5);
    }
}
