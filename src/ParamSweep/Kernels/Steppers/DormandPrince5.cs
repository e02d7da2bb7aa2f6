using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers;

/// <summary>Dormand and Prince's pair of orders 5 and 4.</summary>
internal sealed class DormandPrince5 : StageStepper
{
    private static readonly double[] Times = [1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1];

    private static readonly double[][] Weights =
    [
        [1.0 / 5],
        [3.0 / 40, 9.0 / 40],
        [44.0 / 45, -56.0 / 15, 32.0 / 9],
        [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
        [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
        [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84],
    ];

    private static readonly double[] ErrorWeights =
        [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525];

    public override int ErrorOrder => 5;

    public override double DefaultTolerance => 1e-9;

    public override Trial Step(Equations f, Real t, Reals x, Reals k1, Real h)
    {
        List<Reals> k = [k1];
        for (int stage = 0; stage < Times.Length; stage++)
        {
            k.Add(f.Rate(t + Times[stage] * h, x + h * Reals.Combine(Weights[stage], k)));
        }

        return new Trial(h * Reals.Combine(Weights[^1], k), Reals.Combine(ErrorWeights, k), EndWeight: -1.0 / 40);
    }
}
