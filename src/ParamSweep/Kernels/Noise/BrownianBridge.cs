using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Kernels.Events;
using ParamSweep.Models;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Noise;

/// <summary>
/// Draws whether a noisy state touched its threshold within a step that begins and ends above it. In the coordinate in
/// which the noise is 1, ends at distances a and b have the chance exp(-2 a b / h).
/// </summary>
/// <param name="onTouch">Is shown a touch, as a step of no length, if the row is to go on past it.</param>
internal sealed class BrownianBridge(
    OdeSystem system, Diffusion diffusion, ExtinctionTimes times, Formulas evaluate, Action<DenseStep>? onTouch)
    : Callback
{
    /// <summary>No draw is made if a b / h is above this: the chance is under 1e-10.</summary>
    private const double OutOfReach = 12;

    /// <summary>Under this square, atanh(q) / q is 1 / (1 - q² / 3) to five digits.</summary>
    private const double SlightCurvature = 0.01;

    private readonly int[] watched = [.. times.Watched.Where(diffusion.Moves)];
    private readonly Variables touches = new(NoTouches(system));

    /// <summary>The fraction of the last step at which each state touched its threshold, if it did.</summary>
    public Reals Touches =>
        Reals.Of(touches.Count, i => watched.Contains(i) ? touches[i].Value : ExtinctionTimes.NoFall);

    public Flag HasTouch => Flag.Any(watched.Select(i => touches[i].Value <= 1));

    public override StepResult Adjust(StepResult step)
    {
        Flag.When(Flag.Any(watched.Select(i => IsNear(step.Path, i))), () => DrawWhereNear(step.Path));
        return step;
    }

    public override SignFlag Alarm(StepResult step) => HasTouch;

    public override void Maintain(StepResult step) => touches.Value = NoTouches(system);

    /// <summary>
    /// Puts each state that falls by a fraction of the step exactly on its threshold. Those that share its noise move
    /// with it, by their regression on it, which keeps conserved totals.
    /// </summary>
    public Reals AtFall(Real t, Reals x, Reals falls, Real upTo)
    {
        foreach (int i in watched)
        {
            Real shift = (times.Watch[i].Value - x[i]) / diffusion.Covariance(i, i, t, x);
            Real[] moved = [.. x];
            for (int j = 0; j < moved.Length; j++)
            {
                Real shifted = x[j] + shift * diffusion.Covariance(i, j, t, x);
                Flag isAllowed = system.IsNoisyPopulation(j) ? shifted * x[j] > 0 : true;
                moved[j] = If(shifted.IsFinite & isAllowed, shifted, x[j]);
            }

            moved[i] = times.Watch[i];
            x = Reals.If(falls[i] <= upTo, new Reals(moved), x);
        }

        return x;
    }

    private static Reals NoTouches(OdeSystem system) => Reals.Of(system.States.Count, _ => ExtinctionTimes.NoFall);

    private static Reals With(Reals x, int i, Real value) => Reals.Of(x.Count, j => j == i ? value : x[j]);

    /// <summary>The product is infinite for a state that is no longer watched.</summary>
    private Flag IsNear(DenseStep step, int i) =>
        (step.From.State[i] - times.Watch[i]) * (step.To.State[i] - times.Watch[i])
            < OutOfReach * diffusion.StepVariance[i];

    private void DrawWhereNear(DenseStep step)
    {
        foreach (int i in watched)
        {
            Flag.When(IsNear(step, i), () => Draw(step, i));
        }
    }

    private void Draw(DenseStep step, int i)
    {
        Real level = times.Watch[i];
        Real t = step.TimeAt(0.5);
        Reals middle = 0.5 * (step.From.State + step.To.State);
        Real before = Distance(i, t, With(middle, i, step.From.State[i]), level);
        Real after = Distance(i, t, With(middle, i, step.To.State[i]), level);
        Real reach = before * after / step.Length;
        var chance = new Variable(Gaussian.Exp(-2 * reach));
        Flag.When(Variance(i, t, middle, level).Is(0), () =>
            chance.Value = ChanceWhereNoiseVanishes(i, t, middle, level, reach));

        Flag staysAbove = (level >= 0) & (before > 0) & (after > 0);
        Flag touched = staysAbove & (diffusion.Draws.Uniform(i) < chance.Value);
        touches[i].Value = If(touched, before / (before + after), ExtinctionTimes.NoFall);
        if (onTouch is not null)
        {
            var point = new Point(With(step.To.State, i, level), step.To.Slope);
            Flag.When(touched, () => onTouch(new DenseStep(step.TimeAt(touches[i]), 0, point, point, step.InWindow)));
        }
    }

    /// <summary>
    /// The integral of 1 / (the noise's strength) from a level up to a state. It is exact where the variance is a
    /// quadratic, as with any mixture of additive, demographic and environmental noise.
    /// </summary>
    private Real Distance(int i, Real t, Reals x, Real level)
    {
        Real here = Variance(i, t, x, x[i]);
        Real halfway = Variance(i, t, x, 0.5 * (x[i] + level));
        Real there = Variance(i, t, x, level);
        Real strengths = Sqrt(here) + Sqrt(there);
        Real square = 2 * (here + there - 2 * halfway) / (strengths * strengths);
        Real q = Min(Sqrt(Abs(square)), 1 - NumberFormat.Current.Epsilon);
        Real stretch = If(square < SlightCurvature, 3 / (3 - square), Exponential.Log((1 + q) / (1 - q)) / (2 * q));
        return 2 * (x[i] - level) / strengths * stretch;
    }

    /// <summary>
    /// Feller's test, for a level at which the noise vanishes. Without an inflow, a state that touched it would still
    /// be there. With one of half the variance's slope or more, the state cannot reach it.
    /// </summary>
    private Real ChanceWhereNoiseVanishes(int i, Real t, Reals x, Real level, Real reach)
    {
        Real inflow = evaluate([system.States[i].Rate], t, With(x, i, level))[0];
        Real order = 1 - 2 * inflow * (x[i] - level) / Variance(i, t, x, x[i]);
        var chance = new Variable(0);
        Flag.When((inflow > 0) & (order > 0), () =>
            chance.Value = BesselBridge.ChanceOfTouch(Min(order, 1 - NumberFormat.Current.Epsilon), reach));
        return chance;
    }

    private Real Variance(int i, Real t, Reals x, Real value) => diffusion.Covariance(i, i, t, With(x, i, value));
}
