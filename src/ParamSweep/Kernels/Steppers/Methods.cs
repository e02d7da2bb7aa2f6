using ParamSweep.Kernels.Steppers.Taylor;
using ParamSweep.Sweeps;

namespace ParamSweep.Kernels.Steppers;

/// <summary>The stepper of each method.</summary>
internal static class Methods
{
    public static Stepper StepperFor(SolverSettings solver) => solver.Method switch
    {
        Method.Euler => new Euler(),
        Method.Midpoint => new Midpoint(),
        Method.Heun => new Heun(),
        Method.Rk4 => new RungeKutta4(solver.IsControlled),
        Method.Dopri5 => new DormandPrince5(),
        Method.Rosenbrock => new Rosenbrock4(),
        Method.Taylor => new TaylorSeries(solver.Tolerance),
        _ => throw new ArgumentOutOfRangeException(nameof(solver)),
    };
}
