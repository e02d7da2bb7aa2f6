using ParamSweep.Analysis.Equilibria;
using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Kernels;
using ParamSweep.Models;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Traced;

/// <summary>A row's equations in the verdict program, with its units, populations and absent states.</summary>
internal sealed class TracedModel
{
    /// <summary>
    /// A scaled Jacobian whose determinant is under this may hide a conserved total. It is wider than the host's test.
    /// </summary>
    private const double NearlySingular = 1e-10;

    private readonly Expr[] rates;
    private readonly Expr[] slopes;

    public TracedModel(OdeSystem system, KernelOutputs row, Extinctions? extinctions)
    {
        rates = [.. system.States.Select(state => state.Rate)];
        slopes = [.. Derivative.Jacobian(rates).SelectMany(entries => entries)];
        Units = Reals.Of(Count, row.Unit);
        Final = Reals.Of(Count, row.Final);
        Populations = Each(i => system.States[i].Kind == StateKind.Multiplicative ? true : VanishesAtZero(i));

        Reals start = Equations.Evaluate([.. system.States.Select(state => state.Start)], 0, new Reals([]));
        Flag[] removed = Each(i => extinctions?.IsRemoved(i) ?? false);
        Flag[] unmoved = Each(i => row.FinalSlope(i).Is(0) & (Final[i].Is(0) | Final[i].Is(start[i])));
        Reals[] atEnd = Jacobian(Final);
        Absent = FindAbsent(removed, unmoved, atEnd);

        SmallMatrix present = Among(removed, (i, j) => atEnd[i][j] * Units[j]);
        IsRegular = present.IsFinite & (Abs(present.Determinant) > NearlySingular);
    }

    public int Count => rates.Length;

    public Reals Units { get; }

    public Reals Final { get; }

    /// <summary>Whether each state has a growth rate per head.</summary>
    public Flag[] Populations { get; }

    /// <summary>
    /// The states that are removed, or lie still at 0 or at their start where no other can stir them.
    /// </summary>
    public Flag[] Absent { get; }

    /// <summary>Whether the Jacobian at the row's end is defined, and rules out a conserved total.</summary>
    public Flag IsRegular { get; }

    public Reals Rates(Reals x) => Equations.Evaluate(rates, 0, x);

    /// <summary>By row and then column.</summary>
    public Reals[] Jacobian(Reals x) =>
        [.. Equations.Evaluate(slopes, 0, x).Chunk(Count).Select(row => new Reals(row))];

    /// <summary>A state's rate where it is 0, and the others are as given.</summary>
    public Real RateAtZero(int state, Reals x) => Rates(Reals.Of(Count, i => i == state ? 0 : x[i]))[state];

    /// <summary>
    /// A matrix of the states that are not held. The rows and columns of the others are the identity's.
    /// </summary>
    public SmallMatrix Among(Flag[] held, Func<int, int, Real> entry)
    {
        Real Entry(int i, int j) => If(held[i] | held[j], i == j ? 1 : 0, entry(i, j));
        return new SmallMatrix([.. Enumerable.Range(0, Count).Select(i => Reals.Of(Count, j => Entry(i, j)))]);
    }

    public Flag[] Each(Func<int, Flag> test) => [.. Enumerable.Range(0, Count).Select(test)];

    public Flag Any(Func<int, Flag> test) => Flag.Any(Each(test));

    public Flag All(Func<int, Flag> test) => Flag.All(Each(test));

    private Flag VanishesAtZero(int state) => Flag.All(Enumerable.Range(0, Invariants.PopulationSamples)
        .Select(sample => RateAtZero(state, Reals.Of(Count, i => Units[i] * Scatter.Share(sample, i))).Is(0)));

    private Flag[] FindAbsent(Flag[] removed, Flag[] unmoved, Reals[] jacobian)
    {
        // A state that is stirred may stir another in turn, so there is a pass for each link of the longest chain.
        Flag[] held = Each(i => removed[i] | unmoved[i]);
        for (int pass = 1; pass < Count; pass++)
        {
            Flag[] before = held;
            Flag IsStirred(int i) => Any(j => (j != i) & !before[j] & (Abs(jacobian[i][j]) > 0));
            held = Each(i => removed[i] | (before[i] & !IsStirred(i)));
        }

        return held;
    }
}
