using ParamSweep.Models;
using static ParamSweep.Analysis.Equilibria.NewtonStep;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// Finds fixed points of any model from its symbolic Jacobian, within linear constraints, and their eigenvalues. One
/// instance serves one thread.
/// </summary>
internal sealed class Newton
{
    /// <summary>
    /// A population is a poor pivot when rates per head are solved for, since its own is then not. Its size counts
    /// only this much.
    /// </summary>
    private const double PoorPivot = 1e-6;

    /// <summary>A point that stands alone, when pushed by this share of each unit, comes back this near.</summary>
    private const double Push = 1e-2, Returned = 1e-4;

    private readonly int n;
    private readonly double[] matrix;
    private readonly double[] correction;
    private readonly double[] sizes;
    private readonly double[] pushed;
    private readonly int[] free;
    private readonly LeftNullSpace nullSpace;

    public Newton(OdeSystem system)
    {
        n = system.States.Count;
        Model = new Linearisation(system);
        matrix = new double[n * n + n];
        correction = new double[n];
        free = new int[n];
        Units = new double[n];
        sizes = new double[n];
        pushed = new double[n];
        Held = new bool[n];
        Populations = new bool[n];
        Constraints = new Constraints(n);
        nullSpace = new LeftNullSpace(n, n);
        LeftOut = Accumulators.LeftOut(system);
    }

    public Linearisation Model { get; }

    /// <summary>Each state's typical size. All work is in these units, so the user's do not matter.</summary>
    public double[] Units { get; }

    /// <summary>The accumulators, which have no part in fixed points or eigenvalues.</summary>
    public bool[] LeftOut { get; }

    /// <summary>The states that stay where they are, such as absent populations.</summary>
    public bool[] Held { get; }

    /// <summary>The states that have a growth rate per head.</summary>
    public bool[] Populations { get; }

    /// <summary>What a point must keep to. Eigenvalues are those of the motions that keep to it too.</summary>
    public Constraints Constraints { get; set; }

    /// <summary>
    /// Whether the row is pushed back onto its constraints, as it is onto a switch that it slides along.
    /// </summary>
    public bool ConstraintsAttract { get; init; }

    /// <summary>Whether the point that was last found has an eigenvalue of 0, which rounding may hide.</summary>
    public bool IsAtMultipleRoot { get; private set; }

    public bool IsFree(int state) => !Held[state] && !LeftOut[state];

    /// <summary>Moves <paramref name="x"/> to a fixed point, if one is found.</summary>
    /// <param name="perCapita">Solves for growth rates per head instead, which has no roots with a population at
    /// 0.</param>
    /// <param name="reach">Gives up at a correction of more than this many units.</param>
    /// <param name="limits">One for each state, if any has one.</param>
    public bool Solve(
        double time,
        ReadOnlySpan<double> inputs,
        double[] x,
        bool perCapita,
        double reach = double.PositiveInfinity,
        MoveLimit[]? limits = null)
    {
        var convergence = Convergence.AtStart;
        IsAtMultipleRoot = false;
        ChoosePivots(x, perCapita);
        int count = ListFree();
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Model.Evaluate(time, x, inputs);
            for (int a = 0; a < count; a++)
            {
                sizes[a] = Math.Max(Units[free[a]], Math.Abs(x[free[a]]));
            }

            for (int a = 0; a < count; a++)
            {
                WriteEquation(matrix.AsSpan(a * (count + 1), count + 1), free[a], x, perCapita);
            }

            if (!LinearSystem.Solve(matrix, count, correction))
            {
                return false;
            }

            double size = LargestCorrection(count);
            if (!(size <= reach))
            {
                return false;
            }

            double share = limits is null ? 1 : ShareAllowed(count, limits);
            if (Correct(x, count, share, perCapita, limits))
            {
                IsAtMultipleRoot = convergence.IsLinear.Known;
                return !(perCapita && AnyPopulationVanished(x)) && PivotsRest(time, inputs, x);
            }

            convergence = convergence.After(size, wasShortened: share < 1);
        }

        return false;
    }

    /// <summary>Whether a fixed point stands alone, and not on a line of them, in which a push would move it.</summary>
    /// <param name="absent">The held states that stay so. A line may run through the others.</param>
    public bool IsIsolated(ReadOnlySpan<double> inputs, double[] point, ReadOnlySpan<bool> absent)
    {
        Span<bool> held = stackalloc bool[n];
        Held.CopyTo(held);
        bool isolated = ReturnsFromPush(inputs, point);
        absent.CopyTo(Held);
        isolated &= ReturnsFromPush(inputs, point);
        held.CopyTo(Held);
        return isolated;
    }

    /// <summary>The spectrum of the <see cref="Model"/> as it stands: with the held states, or without.</summary>
    public Spectrum? Spectrum(bool all)
    {
        int count = WriteJacobian(all);
        if (count == 0 && ConstraintsAttract)
        {
            // No motion is left, and a push is undone in a finite time.
            return new Spectrum(double.NegativeInfinity, 0, EquilibriumType.Node);
        }

        return Analysis.Spectrum.Of(matrix.AsSpan(0, count * count), count, IsAtMultipleRoot);
    }

    /// <summary>The matrix whose eigenvalues those are, with the held states.</summary>
    public double[][] ReducedJacobian()
    {
        int count = WriteJacobian(all: true);
        return [.. Enumerable.Range(0, count).Select(a => matrix[(a * count)..((a + 1) * count)])];
    }

    /// <summary>Finds the sums that the <see cref="Model"/>'s Jacobian keeps, at their values at a point.</summary>
    /// <param name="skipped">The states that take no part.</param>
    public void FindLocalTotals(bool[] skipped, double[] through, Constraints totals)
    {
        for (int i = 0; i < n; i++)
        {
            Span<double> row = nullSpace.Row(i);
            for (int j = 0; j < n; j++)
            {
                row[j] = skipped[j] ? 0 : Model.Slope(i, j) * Units[j];
            }
        }

        nullSpace.Find(skipped, through, totals);
    }

    /// <summary>
    /// Each state's distance from a fixed point, integrated over the time that it takes to get there from nearby. The
    /// <see cref="Model"/> must stand at that point.
    /// </summary>
    /// <returns>False if the approach is too slow for the integral to be finite.</returns>
    public bool IntegrateApproach(double[] from, double[] point, double[] integral)
    {
        ChoosePivots(point, perCapita: false);
        int count = ListFree();
        for (int a = 0; a < count; a++)
        {
            sizes[a] = Units[free[a]];
        }

        for (int a = 0; a < count; a++)
        {
            Span<double> equation = matrix.AsSpan(a * (count + 1), count + 1);
            WriteEquation(equation, free[a], point, perCapita: false);
            equation[count] = Constraints.RowOf(free[a]) < 0 ? point[free[a]] - from[free[a]] : 0;
        }

        bool finite = LinearSystem.Solve(matrix, count, correction);
        Array.Clear(integral);
        for (int a = 0; a < count; a++)
        {
            integral[free[a]] = correction[a] * sizes[a];
        }

        return finite;
    }

    private double LargestCorrection(int count)
    {
        double largest = 0;
        foreach (double each in correction.AsSpan(0, count))
        {
            largest = Math.Max(largest, Math.Abs(each));
        }

        return largest;
    }

    private double ShareAllowed(int count, MoveLimit[] limits)
    {
        double excess = 1;
        for (int a = 0; a < count; a++)
        {
            excess = Math.Max(excess, Math.Abs(correction[a] * sizes[a]) / limits[free[a]].Longest.Known);
        }

        return 1 / excess;
    }

    /// <summary>Moves the free states by a share of the correction, and tells whether all have converged.</summary>
    private bool Correct(double[] x, int count, double share, bool perCapita, MoveLimit[]? limits)
    {
        bool done = true;
        for (int a = 0; a < count; a++)
        {
            int i = free[a];
            double next = x[i] + share * correction[a] * sizes[a];
            done &= HasConverged(x[i], next, Units[i]).Known;
            bool keepsSign = (perCapita && Populations[i]) || (limits is not null && limits[i].KeepsSign.Known);
            x[i] = Admit(x[i], next, Units[i], keepsSign, Model.Rate(i), Model.Slope(i, i)).Known;
        }

        return done;
    }

    private bool ReturnsFromPush(ReadOnlySpan<double> inputs, double[] point)
    {
        for (int i = 0; i < n; i++)
        {
            pushed[i] = point[i] + (IsFree(i) ? Push * (1 + Scatter.Share(0, i)) * Units[i] : 0);
        }

        bool found = Solve(0, inputs, pushed, perCapita: false);
        double distance = 0;
        for (int i = 0; i < n; i++)
        {
            distance = Math.Max(distance, IsFree(i) ? Math.Abs(pushed[i] - point[i]) / Units[i] : 0);
        }

        // A push may also lead to another point that stands alone. There the Jacobian is regular.
        if (found && distance > Returned)
        {
            Model.Evaluate(0, pushed, inputs);
            return Spectrum(all: false) is not { IsSingular: true };
        }

        return true;
    }

    private void ChoosePivots(double[] x, bool perCapita)
    {
        for (int i = 0; i < n && Constraints.Count > 0; i++)
        {
            double size = Math.Abs(x[i]) + Converged * Units[i];
            size *= perCapita && Populations[i] ? PoorPivot : 1;
            sizes[i] = IsFree(i) ? size : 0;
        }

        Constraints.ChoosePivots(sizes);
    }

    /// <summary>One state's line of Newton's linear system: its own equation, or the constraint in its place.</summary>
    private void WriteEquation(Span<double> equation, int i, double[] x, bool perCapita)
    {
        int count = equation.Length - 1;
        int constraint = Constraints.RowOf(i);
        if (constraint >= 0)
        {
            for (int b = 0; b < count; b++)
            {
                equation[b] = Constraints.Weight(constraint, free[b]) * sizes[b];
            }

            equation[count] = Constraints.Shortfall(constraint, x);
            return;
        }

        for (int b = 0; b < count; b++)
        {
            double own = perCapita && free[b] == i && Populations[i] ? Model.Rate(i) / x[i] : 0;
            double entry = Model.Slope(i, free[b]) - own;
            equation[b] = Math.Abs(entry) < Zero * Math.Abs(own) ? 0 : entry * sizes[b];
        }

        equation[count] = -Model.Rate(i);
    }

    /// <summary>A population that was only ever cut back towards 0 has not found a root.</summary>
    private bool AnyPopulationVanished(double[] x)
    {
        bool vanished = false;
        for (int i = 0; i < n; i++)
        {
            vanished |= IsFree(i) && Populations[i] && Math.Abs(x[i]) <= Zero * Units[i];
        }

        return vanished;
    }

    /// <summary>Whether the equations that constraints stood in for hold too, as do those among held states.</summary>
    private bool PivotsRest(double time, ReadOnlySpan<double> inputs, double[] x)
    {
        if (Constraints.Count > 0)
        {
            Model.Evaluate(time, x, inputs);
        }

        for (int row = 0; row < Constraints.Count; row++)
        {
            int pivot = Constraints.Pivot(row);
            if (pivot >= 0
                && (Model.Moves(pivot, x) || Math.Abs(Constraints.Shortfall(row, x)) > Converged * Units[pivot]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Writes the Jacobian of the states that are no pivots. The pivots follow them.</summary>
    /// <returns>How many there are.</returns>
    private int WriteJacobian(bool all)
    {
        int count = 0;
        for (int i = 0; i < n; i++)
        {
            if (!LeftOut[i] && (all || !Held[i]) && Constraints.RowOf(i) < 0)
            {
                free[count++] = i;
            }
        }

        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b < count; b++)
            {
                matrix[a * count + b] = SlopeWithinConstraints(free[a], free[b]) * (Units[free[b]] / Units[free[a]]);
            }
        }

        return count;
    }

    private double SlopeWithinConstraints(int i, int j)
    {
        double slope = Model.Slope(i, j);
        for (int row = 0; row < Constraints.Count; row++)
        {
            if (Constraints.Weight(row, j) != 0)
            {
                slope -= Model.Slope(i, Constraints.Pivot(row)) * Constraints.Weight(row, j);
            }
        }

        return slope;
    }

    private int ListFree()
    {
        int count = 0;
        for (int i = 0; i < n; i++)
        {
            if (IsFree(i))
            {
                free[count++] = i;
            }
        }

        return count;
    }
}
