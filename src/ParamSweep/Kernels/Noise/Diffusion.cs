using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Models.Noise;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Noise;

/// <summary>
/// The noise alone, without the drift: dx = g(t, x) dW. Its step keeps each state's mean, and any total that the noise
/// conserves, and takes no state across a boundary.
/// </summary>
/// <param name="isPresent">Whether a state still follows its equation.</param>
internal sealed class Diffusion(Sweep sweep, Formulas evaluate, Func<int, Flag> isPresent)
{
    /// <summary>A state this near a boundary is as good as on it. The square is finite in single precision.</summary>
    private const double MostNearness = 1e15;

    private readonly IReadOnlyList<WienerProcess> processes = sweep.System.Noise;
    private readonly Variables stepVariance = Variables.Zeros(sweep.System.States.Count);

    public NoiseDraws Draws { get; } = new(sweep);

    /// <summary>The variance that the last step gave each state, to first order.</summary>
    public Reals StepVariance => stepVariance.Value;

    public bool Moves(int state) => processes.Any(process => TermOf(process, state) is not null);

    /// <summary>The covariance that two states gain in a unit of time.</summary>
    public Real Covariance(int i, int j, Real t, Reals x)
    {
        Real sum = 0;
        foreach (WienerProcess process in processes)
        {
            if (TermOf(process, i) is { } first && TermOf(process, j) is { } second)
            {
                sum += Strength(first, t, x) * Strength(second, t, x);
            }
        }

        return sum;
    }

    /// <summary>The state after noise has acted on x for a time h, with its strengths as they are at time t.</summary>
    public Reals Step(Real t, Reals x, Real h)
    {
        stepVariance.Value = Reals.Of(x.Count, i => h * Covariance(i, i, t, x));
        Reals normals = Draws.Normals;
        Reals moved = StepInLogarithms(t, x, h, normals);
        foreach ((int p, WienerProcess process) in processes.Index().Where(process => !process.Item.IsProportional))
        {
            moved = StepWithinBoundaries(process, t, moved, h, normals[p]);
        }

        return moved;
    }

    private static NoiseTerm? TermOf(WienerProcess process, int state) =>
        process.Terms.FirstOrDefault(term => term.State == state);

    /// <summary>The exact step of all the processes that act in proportion to their states.</summary>
    private Reals StepInLogarithms(Real t, Reals x, Real h, Reals normals)
    {
        Real[] exponents = [.. 0 * x];
        foreach ((int p, WienerProcess process) in processes.Index().Where(process => process.Item.IsProportional))
        {
            foreach (NoiseTerm term in process.Terms)
            {
                Real deviation = If(isPresent(term.State), evaluate([term.PerHead!], t, x)[0] * Sqrt(h), 0);
                exponents[term.State] += deviation * (normals[p] - 0.5 * deviation);
            }
        }

        return Reals.Of(x.Count, i => exponents[i].IsZero ? x[i] : x[i] * Gaussian.Exp(exponents[i]));
    }

    /// <summary>One draw moves all of a process's states, so what one of them loses another can gain.</summary>
    private Reals StepWithinBoundaries(WienerProcess process, Real t, Reals x, Real h, Real normal)
    {
        Reals deviations = Sqrt(h) * new Reals(process.Terms.Select(term => Strength(term, t, x)));
        List<Boundary> boundaries = [];
        foreach ((NoiseTerm term, Real deviation) in process.Terms.Zip(deviations))
        {
            boundaries.AddRange(evaluate(term.Boundaries, t, x)
                .Select(level => new Boundary(term.State, level, Nearness(deviation, x[term.State] - level))));
        }

        Real draw = boundaries.Count == 0 ? normal : Bounded(normal, boundaries);
        Real[] moved = [.. x];
        foreach ((NoiseTerm term, Real deviation) in process.Terms.Zip(deviations))
        {
            moved[term.State] += deviation * draw;
        }

        // A state that reaches a boundary is put exactly on it, where the equations may then hold it.
        foreach ((int i, Real level, Real nearness) in boundaries)
        {
            moved[i] = If(nearness * draw <= NumberFormat.Current.FinestError - 1, level, moved[i]);
        }

        return new Reals(moved);
    }

    private static Real Bounded(Real normal, List<Boundary> boundaries)
    {
        Real below = boundaries.Aggregate((Real)0, (nearest, boundary) => Max(nearest, boundary.Nearness));
        Real above = boundaries.Aggregate((Real)0, (nearest, boundary) => Max(nearest, -boundary.Nearness));
        return BoundedNormal.From(normal, below, above);
    }

    private static Real Nearness(Real deviation, Real gap) =>
        If(Abs(deviation) > 0, Clamp(deviation / gap, -MostNearness, MostNearness), 0);

    private Real Strength(NoiseTerm term, Real t, Reals x) =>
        If(isPresent(term.State), evaluate([term.Strength], t, x)[0], 0);

    /// <param name="Nearness">The state is on the level when the draw is -1 over this.</param>
    private sealed record Boundary(int State, Real Level, Real Nearness);
}
