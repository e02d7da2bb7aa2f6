using ParamSweep.Expressions;
using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Models.Noise;

/// <summary>
/// Finds where each noise term ends, and whether it is in proportion to its state. Formulas are tried at many states,
/// so it does not matter how they are written.
/// </summary>
/// <param name="states">Each state's rate and start.</param>
/// <param name="inputs">Ordinary values of all that formulas read besides the states and the time.</param>
internal sealed class NoiseShapes(IReadOnlyList<(Expr Rate, Expr Start)> states, double[] inputs)
{
    private const int Trials = 12;

    /// <summary>Stands for a state of 0, at which a formula such as <c>N * log(N)</c> is not a number.</summary>
    private const double NearlyZero = 1e-100;

    /// <summary>Small beside the states of a trial, yet not lost in their rounding.</summary>
    private const double Small = 1e-6;

    /// <summary>Values that differ by less than this share differ only by rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The processes, with the shape of each term filled in.</summary>
    public WienerProcess[] Describe(IReadOnlyList<WienerProcess> processes)
    {
        HashSet<int> counts =
            [.. processes.SelectMany(process => process.Terms).Where(IsDemographic).Select(term => term.State)];
        return [.. processes.Select(process => Describe(process, counts))];
    }

    /// <summary>A root of a value that the states have made negative counts as 0: there is no noise there.</summary>
    private static Expr WithSafeRoots(Expr node, Expr[] operands)
    {
        if (!IsRoot(node))
        {
            return node.With(operands);
        }

        Expr isUndefined = Apply(Operation.Less, operands[0], 0);
        if (node.Operation == Operation.Power)
        {
            isUndefined *= Apply(Operation.NotEqual, Apply(Operation.Floor, operands[1]), operands[1]);
        }

        return node.With([Apply(Operation.If, isUndefined, 0, operands[0]), .. operands[1..]]);
    }

    private static bool IsRoot(Expr node) =>
        node.Operation is Operation.Sqrt or Operation.Power && ReadsStates(node.Operands[0]);

    private static bool ReadsStates(Expr formula) => formula.Dependence.HasFlag(Dependence.States);

    private static bool IsArithmetic(Expr node) => node.Operation is Operation.State or Operation.Add
        or Operation.Subtract or Operation.Negate or Operation.Multiply or Operation.Divide;

    private static Evaluator EvaluatorOf(Expr formula) => new(Substitute([formula], Barriers.WithoutLulls));

    private WienerProcess Describe(WienerProcess process, HashSet<int> counts) =>
        new([.. process.Terms.Select(term => Describe(term, counts.Contains(term.State)))]);

    /// <param name="isCount">Whether the state has demographic noise, so that none may take it below 0.</param>
    private NoiseTerm Describe(NoiseTerm term, bool isCount)
    {
        Expr strength = Fold<Expr>([term.Strength], WithSafeRoots)[0];
        if (!RateTerms.StatesIn(strength).Contains(term.State))
        {
            return new NoiseTerm(term.State, strength) { Boundaries = isCount ? [0] : [] };
        }

        if (PerHead(strength, term.State) is { } perHead)
        {
            return new NoiseTerm(term.State, strength) { PerHead = perHead, Boundaries = [0] };
        }

        Expr[] levels = Barriers.Zeros(strength, term.State, states.Count, inputs);
        bool endsAtZero = isCount || VanishesAtZero(strength, term.State);
        return new NoiseTerm(term.State, strength) { Boundaries = endsAtZero ? [0, .. levels] : levels };
    }

    /// <summary>
    /// Whether a term holds the root of something that grows with its state from 0, as births and deaths do. With
    /// immigration that root is above 0 even when the state is 0.
    /// </summary>
    private bool IsDemographic(NoiseTerm term)
    {
        (Expr rate, Expr start) = states[term.State];
        bool hasImmigration = Try(start, term.State, 0)[0] >= 0 && Try(rate, term.State, 0).Any(inflow => inflow > 0);
        return InOrder([term.Strength]).Where(IsRoot).Select(root => root.Operands[0]).Any(radicand =>
            RisesFromZero(radicand, term.State) && (hasImmigration || VanishesAtZero(radicand, term.State)));
    }

    private bool RisesFromZero(Expr formula, int state) =>
        Try(RateTerms.Slope(formula, state), state, 0).Any(slope => slope > 0);

    private bool VanishesAtZero(Expr formula, int state) => Try(formula, state, NearlyZero)
        .Zip(Try(formula, state, Small)).All(values => Math.Abs(values.First) <= Small * Math.Abs(values.Second));

    private Expr? PerHead(Expr strength, int state)
    {
        Expr slope = RateTerms.Slope(strength, state);
        bool isLinear = !ReadsStates(slope) && InOrder([strength]).Where(ReadsStates).All(IsArithmetic);
        if (isLinear)
        {
            return RateTerms.Inflow(strength, state).Is(0) ? slope : null;
        }

        // The quotient is still worked out at each step, so a formula that only seems proportional keeps its variance.
        Expr quotient = strength / State(state);
        return IsSameAtAllStates(quotient) ? Apply(Operation.If, State(state), quotient, 0) : null;
    }

    private bool IsSameAtAllStates(Expr formula)
    {
        Evaluator evaluator = EvaluatorOf(formula);
        double[] values = new double[Trials];
        for (int trial = 0; trial < Trials; trial++)
        {
            double scale = Math.Pow(100, trial - Trials / 2);
            double[] x = Array.ConvertAll(StatesOf(trial), share => scale * share);
            evaluator.Evaluate(Barriers.Scatter(0), x, inputs, values.AsSpan(trial, 1));
        }

        return values.All(value => Math.Abs(value / values[0] - 1) < Rounding);
    }

    /// <summary>A formula's values with one state fixed, at scattered times and values of the others.</summary>
    private double[] Try(Expr formula, int state, double value)
    {
        Evaluator evaluator = EvaluatorOf(formula);
        double[] values = new double[Trials];
        for (int trial = 0; trial < Trials; trial++)
        {
            double[] x = StatesOf(trial);
            x[state] = value;
            evaluator.Evaluate(Barriers.TimeOf(trial), x, inputs, values.AsSpan(trial, 1));
        }

        return values;
    }

    private double[] StatesOf(int trial) => [.. states.Select((_, i) => Barriers.Scatter(trial * states.Count + i))];
}
