using ParamSweep.Kernels.Program;

namespace ParamSweep.Kernels.Steppers;

/// <summary>Euler's method, of order 1. Its error is its distance from the trapezoidal rule.</summary>
internal sealed class Euler : Stepper
{
    public override int ErrorOrder => 2;

    public override Trial Step(Equations f, Real t, Reals x, Reals k1, Real h)
    {
        Reals rate = f.Rate(t + h, x + h * k1);
        return new Trial(h * k1, rate, rate - k1, 0.5);
    }
}
