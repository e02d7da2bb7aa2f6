using ParamSweep.Analysis.Equilibria;
using ParamSweep.Compiler;
using static ParamSweep.Analysis.Equilibria.NewtonStep;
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

    public Real Dimensions => Reals.Sum(Held.Select(isHeld => If(isHeld, 0, 1)));

    /// <summary>That of the last linear system. At a root it has the sign of the free states' Jacobian's.</summary>
    public Variable Determinant { get; } = new(0);

    /// <inheritdoc cref="Newton.Solve"/>
    public Flag Solve(bool perCapita, double reach = double.PositiveInfinity, Func<int, MoveLimit>? limit = null)
    {
        var isFound = new FlagVariable(false);
        var iterations = new Variable(0);
        var lastSize = new Variable(Convergence.AtStart.LastSize);
        var lastRatio = new Variable(Convergence.AtStart.LastRatio);
        var slowSteps = new Variable(Convergence.AtStart.SlowSteps);
        Flag.Repeat(() =>
        {
            Iteration step = Iterate(perCapita, limit);
            Flag isSound = step.IsSolved & (step.Size <= reach);
            isFound.Value = isSound & step.IsDone;

            // Only the host can allow for a multiple root.
            var convergence = new Convergence(lastSize, lastRatio, slowSteps);
            refer(isFound.Value & convergence.IsLinear);
            (lastSize.Value, lastRatio.Value, slowSteps.Value) = convergence.After(step.Size, step.WasShortened);

            iterations.Value += 1;
            return isSound & !step.IsDone & (iterations.Value < MostIterations);
        });

        // A population that was only ever cut back towards 0 has not found a root.
        Flag HasVanished(int i) => !Held[i] & model.Populations[i] & (Abs(State[i]) <= Zero * model.Units[i]);
        return isFound.Value & !(perCapita & model.Any(HasVanished));
    }

    private Iteration Iterate(bool perCapita, Func<int, MoveLimit>? limit)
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
        Determinant.Value = matrix.Determinant;

        Reals move = Reals.Of(x.Count, i => correction[i] * sizes[i]);
        Real excess = limit is null ? 1 : Max(1, Reals.Of(x.Count, i => move[i] / limit(i).Longest).MaxNorm());
        Reals next = x + 1 / excess * move;
        Flag KeepsSign(int i) => isPerHead[i] | (limit?.Invoke(i).KeepsSign ?? false);
        Real Admitted(int i) => Admit(x[i], next[i], model.Units[i], KeepsSign(i), rates[i], jacobian[i][i]);
        State.Value = Reals.Of(x.Count, i => If(isHeld[i], x[i], Admitted(i)));
        Flag isDone = model.All(i => HasConverged(x[i], next[i], model.Units[i]));
        return new Iteration(isSolved, correction.MaxNorm(), WasShortened: excess > 1, isDone);
    }

    /// <param name="Size">That of the largest correction, in units.</param>
    private sealed record Iteration(Flag IsSolved, Real Size, Flag WasShortened, Flag IsDone);
}
