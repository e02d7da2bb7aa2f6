using ParamSweep.Kernels;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Studies;

/// <summary>
/// Follows single rows step by step, through the very program that sweeps them. Any thread may call it.
/// </summary>
internal sealed class Replay
{
    private readonly IReadOnlyList<Sweep> plan;
    private readonly Lazy<MethodReplay>[] methods;

    public Replay(Sweep sweep)
    {
        Sweep = sweep;
        plan = MethodPlan.For(sweep);
        methods = [.. plan.Select(variant => new Lazy<MethodReplay>(() => new MethodReplay(variant)))];

        // A model that cannot be compiled is refused here, before any work.
        _ = methods[0].Value;
    }

    public Sweep Sweep { get; }

    /// <summary>The inputs of a stored row. An axis that the row does not have takes its middle value.</summary>
    public static double[] InputsOf(Sweep sweep, ResultBatch row)
    {
        double[] inputs = sweep.InputsOf(row.Rows[0]);
        HashSet<string> stored = [.. row.Columns.Select(column => column.Name)];
        foreach ((int input, SweptAxis axis) in sweep.Axes.Index())
        {
            inputs[input] = stored.Contains(axis.Column) ? row.Numbers(axis.Column)[0] : axis.Values.Middle;
        }

        return inputs;
    }

    /// <param name="onStep">
    /// Takes each step, and the start and each jump as steps of no length. Says whether to go on.
    /// </param>
    /// <returns>Why the row ended; <see cref="Outcome.Running"/> if it was stopped first.</returns>
    public Outcome Follow(double[] inputs, Func<ReplayedStep, bool> onStep, CancellationToken token) =>
        MethodFor(inputs, token).Follow(inputs, onStep, token);

    /// <summary>Which of several methods a row ends up with is known only once the earlier ones have run it.</summary>
    private MethodReplay MethodFor(double[] inputs, CancellationToken token)
    {
        int chosen = 0;
        Failure? failure = null;
        for (int next = 1; next < methods.Length; next++)
        {
            failure ??= methods[chosen].Value.FailureOf(inputs, token);
            if (MethodPlan.TakesOver(plan[next].Solver.Method, failure.Value))
            {
                chosen = next;
                failure = null;
            }
        }

        return methods[chosen].Value;
    }
}
