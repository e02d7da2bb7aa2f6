using ParamSweep.Analysis.Measured;
using ParamSweep.Expressions;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>Sets Newton's method up for a row: its units, populations, absent states and conserved totals.</summary>
internal sealed class RowModel
{
    private readonly MeasuredRow row;
    private readonly RowVerdict verdict;
    private readonly SlidingConstraints? sliding;
    private readonly Invariants invariants;
    private readonly Evaluator starts;
    private readonly double[] start;
    private readonly bool[] unmoved;

    /// <param name="sliding">For a model of rows that end on a switch, the surfaces that hold them.</param>
    public RowModel(Sweep sweep, MeasuredRow row, RowVerdict verdict, SlidingConstraints? sliding = null)
    {
        this.sliding = sliding;
        this.row = row;
        this.verdict = verdict;
        int count = sweep.System.States.Count;
        Newton = new Newton(sweep.System) { ConstraintsAttract = sliding is not null };
        invariants = new Invariants(sweep.System);
        starts = new Evaluator([.. sweep.System.States.Select(state => state.Start)]);
        start = new double[count];
        unmoved = new bool[count];
        Outside = new bool[count];
    }

    public Newton Newton { get; }

    /// <summary>The states that are part of no total: accumulators, and those that extinction has removed.</summary>
    public bool[] Outside { get; }

    /// <summary>Reads the current row.</summary>
    public void Prepare()
    {
        double[] final = verdict.Final;
        if (row.FinalSlope.AsSpan().Contains(0))
        {
            // Only a state that stands still is compared with its start.
            starts.Evaluate(0, [], row.Inputs, start);
        }

        for (int i = 0; i < final.Length; i++)
        {
            Newton.Units[i] = row.Kernel.Unit(i).Known;
            Outside[i] = Newton.LeftOut[i] || verdict.IsRemoved[i];
            unmoved[i] = row.FinalSlope[i] == 0 && (final[i] == 0 || final[i] == start[i]);
        }

        invariants.FindPopulations(verdict.EndTime, row.Inputs, Newton.Units, Newton.Populations);
        Newton.Model.Evaluate(verdict.EndTime, final, row.Inputs);
        HoldAbsentStates();

        // A conserved total makes the Jacobian singular everywhere, which spares most rows the search.
        Newton.FindLocalTotals(Outside, final, Newton.Constraints);
        if (Newton.Constraints.Count > 0)
        {
            invariants.FindTotals(verdict.EndTime, row.Inputs, Newton.Units, Outside, final, Newton.Constraints);
        }

        sliding?.AddTo(Newton.Constraints, verdict.EndTime, final);
    }

    /// <summary>Whether the held states, too, are at rest at a point. The model is left standing there.</summary>
    public bool HeldStatesRest(double[] point)
    {
        Newton.Model.Evaluate(verdict.EndTime, point, row.Inputs);
        for (int i = 0; i < point.Length; i++)
        {
            if (Newton.Held[i] && !Newton.LeftOut[i] && Newton.Model.Moves(i, point))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Holds the states that are removed, and those that lie still at 0 or at their start where no free state can
    /// stir them. A state that rounding has brought to a stop elsewhere is not held: it may yet leave.
    /// </summary>
    private void HoldAbsentStates()
    {
        bool[] held = Newton.Held;
        for (int i = 0; i < held.Length; i++)
        {
            held[i] = unmoved[i] || verdict.IsRemoved[i];
        }

        for (bool changed = true; changed;)
        {
            changed = false;
            for (int i = 0; i < held.Length; i++)
            {
                if (held[i] && !verdict.IsRemoved[i] && IsStirred(i))
                {
                    held[i] = false;
                    changed = true;
                }
            }
        }
    }

    private bool IsStirred(int i)
    {
        bool stirred = false;
        for (int j = 0; j < unmoved.Length; j++)
        {
            stirred |= Newton.IsFree(j) && Math.Abs(Newton.Model.Slope(i, j)) > 0;
        }

        return stirred;
    }
}
