using ParamSweep.Expressions;
using ParamSweep.Models.Noise;

namespace ParamSweep.Models;

/// <summary>Finds which states are populations, from the signs that the equations allow.</summary>
internal static class OdeSystemBuilder
{
    /// <summary>Which signs other than 0 a value may take.</summary>
    [Flags]
    private enum Signs
    {
        Zero = 0,
        Positive = 1,
        Negative = 2,
        Any = Positive | Negative,
    }

    /// <param name="rest">The system but for its states.</param>
    /// <param name="isPopulation">Whether the user has said that a state is one, by giving it a threshold.</param>
    public static OdeSystem Build(
        IReadOnlyList<(string Name, Expr Rate, Expr Start)> states,
        IReadOnlyList<(double Low, double High)> inputRanges,
        OdeSystem rest, Func<int, bool> isPopulation)
    {
        // A changing parameter takes the signs of all that it is set to. The random draws after them are positive.
        Signs[] changing = new Signs[rest.Changing.Count];
        Signs[] starts = [.. states.Select(state => SignsOf(state.Start, _ => Signs.Any))];
        for (int pass = 0; pass < 2 * changing.Length; pass++)
        {
            changing = [.. rest.Changing.Select((first, k) => rest.Events.SelectMany(rule => rule.Parameters)
                .Where(set => set.Key == k).Select(set => set.Value).Append(first)
                .Aggregate(Signs.Zero, (all, value) => all | SignsOf(value, _ => Signs.Any)))];
        }

        // A cull takes no more than there is.
        ModelEvent[] events = [.. rest.Events.Select(rule => rule with
        {
            States = rule.States.ToDictionary(
                set => set.Key, set => isPopulation(set.Key) && !starts[set.Key].HasFlag(Signs.Negative)
                ? Expr.Apply(Operation.If, Expr.Apply(Operation.Less, set.Value, 0), 0, set.Value)
                : set.Value),
        })];
        int furtherInputs = rest.InputCount - inputRanges.Count + rest.Changing.Count;
        var shapes = new NoiseShapes(
            [.. states.Select(state => (state.Rate, state.Start))], Barriers.UsualInputs(inputRanges, furtherInputs));
        WienerProcess[] noise = shapes.Describe(rest.Noise);
        HashSet<int> shakenAcrossZero =
            [.. noise.SelectMany(process => process.Terms).Where(term => !term.KeepsSign).Select(term => term.State)];
        bool[] multiplicative =
            [.. states.Select((state, i) => SignsOf(state.Rate, j => j == i ? Signs.Zero : Signs.Any) == Signs.Zero)];

        foreach (int i in shakenAcrossZero)
        {
            multiplicative[i] = false;
        }

        // States are taken to stay at or above 0 until one is found that could be pushed below, and so on.
        bool[] stays =
            [.. starts.Select((signs, i) => !signs.HasFlag(Signs.Negative) && !shakenAcrossZero.Contains(i))];
        for (bool changed = true; changed;)
        {
            changed = false;
            for (int i = 0; i < states.Count; i++)
            {
                bool jumps = CouldJumpBelow(i);
                changed |= stays[i] && (jumps || CouldFall(i));
                (stays[i], multiplicative[i]) = (stays[i] && !jumps && !CouldFall(i), multiplicative[i] && !jumps);
            }
        }

        Expr[] rates = Optimiser.Optimise([.. states.Select(state => state.Rate)]);
        bool[] accumulates = Accumulators.Find(rates, events);
        return rest with
        {
            Events = events,
            Noise = noise,
            States = [.. states.Select((state, i) => new StateEquation(
                state.Name,
                rates[i],
                state.Start,
                multiplicative[i] ? StateKind.Multiplicative : stays[i] ? StateKind.NonNegative : StateKind.Signed,
                starts[i].HasFlag(Signs.Negative))
            {
                IsAccumulator = accumulates[i],
                Barriers = rest.HasNoise ? [] : Barriers.Find(rates, i, inputRanges, furtherInputs),
            })],
        };

        bool CouldJumpBelow(int i) => events.Any(rule => rule.States.TryGetValue(i, out Expr? value) && !(stays[i]
            && (isPopulation(i)
                || !SignsOf(value, j => stays[j] ? Signs.Positive : Signs.Any).HasFlag(Signs.Negative))));

        bool CouldFall(int i) => stays[i] && !multiplicative[i]
            && SignsOf(states[i].Rate, j => j == i ? Signs.Zero : stays[j] ? Signs.Positive : Signs.Any)
                .HasFlag(Signs.Negative);

        Signs SignsOf(Expr expression, Func<int, Signs> ofState) =>
            Expr.Fold<Signs>([expression], (node, s) => node.Operation switch
        {
            Operation.Constant => Between(node.Value, node.Value),
            Operation.Input when node.Dependence == Dependence.Events => node.Index - rest.InputCount is var k
                && k < changing.Length ? changing[k] : Signs.Positive,
            Operation.Input => Between(inputRanges[node.Index].Low, inputRanges[node.Index].High),
            Operation.State => ofState(node.Index),
            Operation.Measured => Between(node.Series!.Least, node.Series.Greatest),
            Operation.Power when s[0] == Signs.Zero && s[1] == Signs.Positive => Signs.Zero,
            _ => Combine(node.Operation, s),
        })[0];
    }

    private static Signs Between(double low, double high) =>
        (high <= 0 ? Signs.Zero : Signs.Positive) | (low >= 0 ? Signs.Zero : Signs.Negative);

    private static Signs Negated(Signs signs) => signs is Signs.Positive or Signs.Negative ? signs ^ Signs.Any : signs;

    private static Signs Combine(Operation operation, Signs[] s) => operation switch
    {
        Operation.Add => s[0] | s[1],
        Operation.Subtract => s[0] | Negated(s[1]),
        Operation.Negate => Negated(s[0]),
        Operation.Divide when s[1] == Signs.Zero && s[0] != Signs.Zero => Signs.Any,
        Operation.Multiply or Operation.Divide =>
            (s[0].HasFlag(Signs.Positive) ? s[1] : Signs.Zero)
                | (s[0].HasFlag(Signs.Negative) ? Negated(s[1]) : Signs.Zero),
        Operation.If => s[1] | s[2],
        Operation.Min => (s[0] & s[1] & Signs.Positive) | ((s[0] | s[1]) & Signs.Negative),
        Operation.Max => (s[0] & s[1] & Signs.Negative) | ((s[0] | s[1]) & Signs.Positive),
        Operation.Floor or Operation.Atan or Operation.Sinh or Operation.Tanh => s[0],
        Operation.Expm1 or Operation.Log1p => s[0],
        Operation.Abs or Operation.Sqrt => s[0] == Signs.Zero ? Signs.Zero : Signs.Positive,
        Operation.Sin or Operation.Tan => s[0] == Signs.Zero ? Signs.Zero : Signs.Any,
        Operation.Power => s[0].HasFlag(Signs.Negative) ? Signs.Any : Signs.Positive,
        Operation.Log or Operation.Cos => Signs.Any,
        _ => Signs.Positive,
    };
}
