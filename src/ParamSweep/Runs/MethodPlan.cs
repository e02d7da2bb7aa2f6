using ParamSweep.Expressions;
using ParamSweep.Kernels;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>
/// The methods that a sweep's rows may go through. A named method stands alone. With <c>auto</c>, a row that one method
/// gives up is solved again from its start by the next, so its result never depends on the device or on other rows.
/// </summary>
internal static class MethodPlan
{
    /// <summary>
    /// A series whose expansion would take more operations than this costs more to compile than it saves.
    /// </summary>
    private const int LargestExpansion = 60_000;

    /// <summary>Roughly the operations that a linear term, and any other, add to an expansion.</summary>
    private const int LinearCost = 30;
    private const int NonlinearCost = 250;

    /// <summary>
    /// The stiff method's factorisation grows with the cube of the states. Past this many it is not tried.
    /// </summary>
    private const int MostStiffStates = 40;

    /// <summary>The columns that a run would give, found by tracing its first method without compiling it.</summary>
    public static ResultColumns ColumnsOf(Sweep sweep)
    {
        Sweep first = For(sweep)[0];
        return new ResultColumns(first, Kernel.Trace(first, lockstep: true).Trajectory.Measurements);
    }

    /// <summary>The sweep as each method is to run it, in the order in which they are tried.</summary>
    public static IReadOnlyList<Sweep> For(Sweep sweep)
    {
        if (sweep.Solver.Method != Method.Auto)
        {
            return [sweep];
        }

        int equations = sweep.System.States.Count * (sweep.Summaries.Lyapunov ? 2 : 1);
        bool hasStiffMethod = equations <= MostStiffStates;
        List<Sweep> plan = [];
        if (ExpansionSize(sweep) <= LargestExpansion)
        {
            plan.Add(With(sweep, Method.Taylor, hasStiffMethod));
        }

        plan.Add(With(sweep, Method.Dopri5, hasStiffMethod));
        if (hasStiffMethod)
        {
            plan.Add(With(sweep, Method.Rosenbrock, handsOver: false));
        }

        return plan;
    }

    /// <summary>Whether a method takes over a row that an earlier one has failed for this cause.</summary>
    public static bool TakesOver(Method method, Failure failure) => method switch
    {
        // A series does not exist everywhere that the solution does, as at the root of 0.
        Method.Dopri5 => failure is Failure.Undefined or Failure.Chatter or Failure.StepTooLarge or Failure.OutOfSteps,
        Method.Rosenbrock => failure is Failure.Stiff,
        _ => false,
    };

    private static Sweep With(Sweep sweep, Method method, bool handsOver) => sweep with
    {
        Solver = sweep.Solver with { Method = method, IsPartOfAuto = true, HandsOverStiffRows = handsOver },
    };

    private static long ExpansionSize(Sweep sweep)
    {
        List<Expr> terms = Expr.InOrder(sweep.System.States.Select(state => state.Rate));
        long size = terms.Where(term => term.IsContinuous).Sum(term => IsLinear(term) ? LinearCost : NonlinearCost);

        // The displacement's equations hold about two terms for each of the model's.
        return sweep.Summaries.Lyapunov ? 3 * size : size;
    }

    private static bool IsLinear(Expr term) => term.Operation switch
    {
        Operation.State or Operation.Time or Operation.Add or Operation.Subtract or Operation.Negate => true,
        Operation.Multiply => !term.Operands.All(operand => operand.IsContinuous),
        Operation.Divide => !term.Operands[1].IsContinuous,
        _ => false,
    };
}
