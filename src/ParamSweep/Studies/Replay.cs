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
        plan = MethodPlan.For(sweep with { Summaries = sweep.Summaries with { ScansSteps = false } });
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

    /// <summary>
    /// Finds how a run solves a row. Its method is known only once the earlier ones have failed it, and its end only
    /// once it has settled, so this may take as long as following it.
    /// </summary>
    public RowCourse CourseOf(double[] inputs, CancellationToken token)
    {
        bool isKnown = methods.Length == 1 && Sweep.Time.Until == Until.End;
        if (isKnown)
        {
            return methods[0].Value.ToTheEnd(inputs);
        }

        (RowCourse course, Failure failure) = methods[0].Value.Solve(inputs, token);
        for (int next = 1; next < methods.Length; next++)
        {
            if (MethodPlan.TakesOver(plan[next].Solver.Method, failure))
            {
                (course, failure) = methods[next].Value.Solve(inputs, token);
            }
        }

        return course;
    }
}
