using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers;

/// <summary>Hairer and Wanner's RODAS: a stiffly accurate Rosenbrock pair of orders 4 and 3.</summary>
internal sealed class Rosenbrock4 : StageStepper
{
    private const double Gamma = 0.25;

    private static readonly double[] Times = [0.386, 0.21, 0.63, 1, 1];
    private static readonly double[] TimeWeights = [-0.1043, 0.1035, -0.0362, 0, 0];
    private static readonly double[] Fifth =
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];

    private static readonly double[][] Weights =
    [
        [1.544],
        [0.9466785280815826, 0.2557011698983284],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817],
        Fifth,
        [.. Fifth, 1],
    ];

    private static readonly double[][] Couplings =
    [
        [-5.6688],
        [-2.430093356833875, -0.2063599157091915],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ];

    private static readonly double[][] DenseOutput =
    [
        [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
        [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872],
    ];

    /// <summary>
    /// A very stiff state follows its forcing exactly at the ends of any step, so the error estimate is 0. This many
    /// steps keep the curve between those ends accurate too.
    /// </summary>
    public override int? FewestStepsPerWave => 256;

    public override int ErrorOrder => 4;

    /// <summary>A stiff rate magnifies the state's error, so it is useless as a slope.</summary>
    public override bool HasOwnSlope => true;

    public override Trial Step(Equations f, Real t, Reals x, Reals k1, Real h)
    {
        Real pace = 1 / h;
        var matrix = new ShiftedMatrix(pace / Gamma, f.Jacobian(t, x));
        Reals drift = h * f.TimeDerivative(t, x);
        List<Reals> u = [matrix.Solve(k1 + Gamma * drift)];
        for (int stage = 0; stage < Times.Length; stage++)
        {
            Reals rate = f.Rate(t + Times[stage] * h, x + Reals.Combine(Weights[stage], u));
            u.Add(matrix.Solve(rate + pace * Reals.Combine(Couplings[stage], u) + TimeWeights[stage] * drift));
        }

        Reals change = Reals.Combine(Weights[^1], u) + u[^1];
        Reals slope = pace * (change - Reals.Combine(DenseOutput[0], u) - Reals.Combine(DenseOutput[1], u));
        return new Trial(change, Error: pace * u[^1], Slope: slope);
    }
}
