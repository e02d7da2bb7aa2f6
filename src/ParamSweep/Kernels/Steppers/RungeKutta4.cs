using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers;

/// <summary>The classical Runge-Kutta method, of order 4.</summary>
/// <param name="controlled">Whether the error estimate will choose the step, and so must miss nothing.</param>
internal sealed class RungeKutta4(bool controlled) : StageStepper
{
    public override int ErrorOrder => 4;

    public override Trial Step(Equations f, Real t, Reals x, Reals k1, Real h)
    {
        // The sum k1 + 2 k2 + 2 k3 + k4 grows stage by stage, so that each stage's register is free for the next.
        Reals k2 = f.Rate(t + h / 2, x + h / 2 * k1);
        Reals sum = k1 + 2 * k2;
        Reals k3 = f.Rate(t + h / 2, x + h / 2 * k2);
        sum += 2 * k3;
        Reals k4 = f.Rate(t + h, x + h * k3);
        Reals change = h / 6 * (sum + k4);
        if (!controlled && !f.IsForced)
        {
            // Taking the end rate for k4 gives a method of order 3, at no cost.
            return new Trial(change, Error: k4, EndWeight: -1, ErrorFactor: 1.0 / 6);
        }

        // That estimate is blind to a rate that changes with time alone. Zonneveld's takes a stage at a fourth time.
        Reals k5 = f.Rate(t + 0.75 * h, x + h / 32 * (5 * k1 + 7 * k2 + 13 * k3 - k4));
        Reals zonneveld = k1 - 3 * (k2 + k3 + k4) + 8 * k5;

        // His is blind in turn to a decay at a rate of exactly 1 / h. This blend of the two misses no rate.
        return new Trial(change, Error: zonneveld - 1.5 * k4, EndWeight: 1.5, ErrorFactor: 2.0 / 9);
    }
}
