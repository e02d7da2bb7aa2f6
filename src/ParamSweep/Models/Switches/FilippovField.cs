using ParamSweep.Expressions;
using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Models.Switches;

/// <summary>
/// The rates of a row that may slide, in Filippov's sense. On a surface that it is pushed into from both sides, it
/// takes the blend of the two sides' rates that keeps it there: f = f(lower) + share × (f(upper) − f(lower)).
/// </summary>
internal sealed class FilippovField
{
    private readonly IReadOnlyList<Surface> surfaces;
    private readonly IReadOnlyList<Expr> rates;
    private readonly Func<int, Expr> isPresent;
    private readonly SlidingMode?[] modes;

    /// <summary>The positions of the surfaces that a row can slide along.</summary>
    private readonly int[] slidable;

    /// <param name="rates">With their switches frozen.</param>
    /// <param name="isPresent">For each state, 0 if it has been removed and stands still, else 1.</param>
    public FilippovField(IReadOnlyList<Surface> surfaces, IReadOnlyList<Expr> rates, Func<int, Expr> isPresent)
    {
        this.surfaces = surfaces;
        this.rates = rates;
        this.isPresent = isPresent;
        modes = [.. surfaces.Select(FindSlidingMode)];
        slidable = [.. Enumerable.Range(0, modes.Length).Where(k => modes[k] is not null)];

        // Each constraint changes at its drift, plus each sliding surface's share times its effect on it.
        Expr[] constraints = [.. slidable.Select(k => modes[k]!.Constraint)];
        Expr[] drifts = Derivative.Along(constraints, Moving(rates));
        Expr[][] effects = [.. slidable.Select(k => Derivative.InDirection(constraints, Moving(modes[k]!.Jump)))];
        Expr[] shares = SolveForShares(drifts, effects);
        for (int a = 0; a < slidable.Length; a++)
        {
            Expr below = drifts[a];
            for (int b = 0; b < slidable.Length; b++)
            {
                below += a == b ? 0 : WhileSliding(b, shares[b] * effects[b][a]);
            }

            modes[slidable[a]] = modes[slidable[a]]! with
            {
                PushFromBelow = below,
                PushFromAbove = -(below + effects[a][a]),
            };
        }

        Rates = [.. Enumerable.Range(0, rates.Count).Select(state => Blend(state, shares))];
    }

    public IReadOnlyList<Expr> Rates { get; }

    /// <summary>For each surface, how a row slides along it; null if none can.</summary>
    public IReadOnlyList<SlidingMode?> Modes => modes;

    private static bool Holds(Expr formula, Expr mode) => InOrder([formula]).Contains(mode);

    private SlidingMode? FindSlidingMode(Surface surface)
    {
        if (!surface.Argument.Dependence.HasFlag(Dependence.States))
        {
            return null;
        }

        Expr[] upper = Substitute(rates, leaf => leaf == surface.Mode ? surface.UpperMode : leaf);
        Expr[] jump = [.. upper.Select((rate, i) => rate == rates[i] ? 0 : rate - rates[i])];
        if (!Derivative.InDirection([surface.Argument], jump)[0].Is(0))
        {
            return new SlidingMode(surface.Argument, jump, IsSecondOrder: false);
        }

        // A harvest of the predator that is set off by the prey makes ever smaller and quicker loops round one point.
        // Their limit slides too. That needs a speed across the surface that no other sliding can change.
        Expr speed = Derivative.Along([surface.Argument], Moving(rates))[0];
        bool isSmooth = !surfaces.Any(
            other => other.Argument.Dependence.HasFlag(Dependence.States) && Holds(speed, other.Mode));
        return isSmooth && !Derivative.InDirection([speed], jump)[0].Is(0)
            ? new SlidingMode(speed, jump, IsSecondOrder: true)
            : null;
    }

    private Expr[] Moving(IReadOnlyList<Expr> velocity) => [.. velocity.Select((speed, i) => isPresent(i) * speed)];

    private Expr WhileSliding(int position, Expr value) =>
        Apply(Operation.If, surfaces[slidable[position]].IsSliding, value, 0);

    /// <summary>
    /// Gauss-Jordan elimination on formulas, which leaves out whatever is 0. The equation of a surface that the row is
    /// not sliding along is empty, and gives a share of 0.
    /// </summary>
    private Expr[] SolveForShares(Expr[] drifts, Expr[][] effects)
    {
        int count = drifts.Length;
        var rows = new Expr[count][];
        for (int a = 0; a < count; a++)
        {
            rows[a] = new Expr[count + 1];
            rows[a][count] = WhileSliding(a, -drifts[a]);
            for (int b = 0; b < count; b++)
            {
                rows[a][b] = WhileSliding(a, a == b ? effects[b][a] : WhileSliding(b, effects[b][a]));
            }
        }

        for (int pivot = 0; pivot < count; pivot++)
        {
            Expr inverse = Apply(Operation.If, rows[pivot][pivot], 1 / rows[pivot][pivot], 0);
            for (int column = pivot + 1; column <= count; column++)
            {
                rows[pivot][column] *= inverse;
                for (int row = 0; row < count; row++)
                {
                    rows[row][column] -= row == pivot ? 0 : rows[row][pivot] * rows[pivot][column];
                }
            }
        }

        return [.. rows.Select(row => row[count])];
    }

    private Expr Blend(int state, Expr[] shares)
    {
        Expr rate = rates[state];
        for (int a = 0; a < slidable.Length; a++)
        {
            rate += WhileSliding(a, shares[a] * modes[slidable[a]]!.Jump[state]);
        }

        // A state that is held at a level has a rate of exactly 0, where the blend would leave rounding.
        foreach (int k in slidable.Where(k => surfaces[k].LevelState == state))
        {
            rate = Apply(Operation.If, surfaces[k].IsSliding, 0, rate);
        }

        return rate;
    }
}
