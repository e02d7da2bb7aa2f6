using ParamSweep.Analysis.Equilibria;
using ParamSweep.Compiler;
using static ParamSweep.Analysis.Equilibria.Newton;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Traced;

/// <summary>
/// The point that the verdict program is trying, and Newton's method for it. It takes the same steps as the host's
/// <see cref="Newton"/>, but knows no constraints and no singular systems.
/// </summary>
/// <param name="refer">Hands the row to the host where a condition holds.</param>
internal sealed class TracedPoint(TracedModel model, Action<Flag> refer)
{
    private readonly FlagVariable[] held = [.. model.Absent.Select(isAbsent => new FlagVariable(isAbsent))];

    public Variables State { get; } = new(model.Final);

    /// <summary>The states that stay where they are.</summary>
    public Flag[] Held
    {
        get => model.Each(i => held[i].Value);
        set
        {
            for (int i = 0; i < held.Length; i++)
            {
                held[i].Value = value[i];
            }
        }
    }

    /// <inheritdoc cref="Newton.Solve"/>
    public Flag Solve(bool perCapita, double reach = double.PositiveInfinity)
    {
        var isFound = new FlagVariable(false);
        var iterations = new Variable(0);
        Flag.Repeat(() =>
        {
            (Flag isSound, Flag isDone) = Iterate(perCapita, reach);
            isFound.Value = isSound & isDone;
            iterations.Value += 1;
            return isSound & !isDone & (iterations.Value < MostIterations);
        });

        // A population that was only ever cut back towards 0 has not found a root.
        Flag HasVanished(int i) => !Held[i] & model.Populations[i] & (Abs(State[i]) <= Zero * model.Units[i]);
        return isFound.Value & !(perCapita & model.Any(HasVanished));
    }

    private (Flag IsSound, Flag IsDone) Iterate(bool perCapita, double reach)
    {
        Reals x = State.Value;
        Flag[] isHeld = Held;
        Flag[] isPerHead = model.Each(i => perCapita & model.Populations[i]);
        Reals sizes = Reals.Of(x.Count, i => Max(model.Units[i], Abs(x[i])));
        Reals rates = model.Rates(x);
        Reals[] jacobian = model.Jacobian(x);

        Real Slope(int i, int j)
        {
            if (i != j || !perCapita)
            {
                return jacobian[i][j];
            }

            Real own = If(isPerHead[i], rates[i] / x[i], 0);
            Real slope = jacobian[i][i] - own;
            return If(Abs(slope) < Zero * Abs(own), 0, slope);
        }

        SmallMatrix matrix = model.Among(isHeld, (i, j) => Slope(i, j) * sizes[j]);
        (Reals correction, Flag isSolved, Flag isContradictory) =
            matrix.Solve(Reals.Of(x.Count, i => If(isHeld[i], 0, -rates[i])));
        refer(!isSolved & !isContradictory);

        Reals next = Reals.Of(x.Count, i => x[i] + correction[i] * sizes[i]);
        State.Value = Reals.Of(x.Count, i => If(isHeld[i], x[i], Admit(i, x[i], next[i], isPerHead[i])));

        Flag HasConverged(int i) => Abs(next[i] - x[i]) <= Converged * Abs(x[i]) + 0.1 * Zero * model.Units[i];
        return (isSolved & (correction.MaxNorm() <= reach), model.All(HasConverged));
    }

    private Real Admit(int state, Real last, Real next, Flag isPerHead)
    {
        Real onSameSide = If(next / last > 0, next, CutBack * last);
        Real rounded = If(Abs(next) < Zero * model.Units[state], 0, next);
        return If(isPerHead, onSameSide, rounded);
    }
}
