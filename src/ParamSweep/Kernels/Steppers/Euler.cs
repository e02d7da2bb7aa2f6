using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers;

/// <summary>Euler's method, of order 1. Its error is its distance from the trapezoidal rule.</summary>
internal sealed class Euler : StageStepper
{
    public override int ErrorOrder => 2;

    public override Trial Step(Equations f, Real t, Reals x, Reals k1, Real h) =>
        new(h * k1, Error: k1, EndWeight: -1, ErrorFactor: 0.5);
}
