using ParamSweep.Expressions;
using ParamSweep.Models.Noise;

namespace ParamSweep.Models;

/// <summary>Gives a system its states, with all that the equations guarantee about each.</summary>
internal static class OdeSystemBuilder
{
    /// <param name="rest">The system but for its states.</param>
    /// <param name="isPopulation">Whether the user has said that a state is one, by giving it a threshold.</param>
    public static OdeSystem Build(
        IReadOnlyList<(string Name, Expr Rate, Expr Start)> states,
        IReadOnlyList<(double Low, double High)> inputRanges,
        OdeSystem rest, Func<int, bool> isPopulation)
    {
        var signs = new SignAnalysis(rest, inputRanges);
        bool[] mayStartNegative = [.. states.Select(state => signs.MayBeNegative(state.Start))];
        signs.IncludeEvents();

        bool[] isClamped = [.. mayStartNegative.Select((negative, i) => isPopulation(i) && !negative)];
        ModelEvent[] events = [.. rest.Events.Select(rule => Clamped(rule, isClamped))];

        int furtherInputs = rest.InputCount - inputRanges.Count + rest.Changing.Count;
        var shapes = new NoiseShapes(
            [.. states.Select(state => (state.Rate, state.Start))], Barriers.UsualInputs(inputRanges, furtherInputs));
        WienerProcess[] noise = shapes.Describe(rest.Noise);
        HashSet<int> shakenAcrossZero =
            [.. noise.SelectMany(process => process.Terms).Where(term => !term.KeepsSign).Select(term => term.State)];

        Expr[] writtenRates = [.. states.Select(state => state.Rate)];
        StateKind[] kinds = new StateKinds(signs, writtenRates, events, isClamped)
            .Find(mayStartNegative, shakenAcrossZero);

        Expr[] rates = Optimiser.Optimise(writtenRates);
        bool[] accumulates = Accumulators.Find(rates, events);
        var equations = new StateEquation[states.Count];
        for (int i = 0; i < states.Count; i++)
        {
            equations[i] = new StateEquation(states[i].Name, rates[i], states[i].Start, kinds[i], mayStartNegative[i])
            {
                IsAccumulator = accumulates[i],
                Barriers = rest.HasNoise ? [] : Barriers.Find(rates, i, inputRanges, furtherInputs),
            };
        }

        return rest with { Events = events, Noise = noise, States = equations };
    }

    /// <summary>The event with some states kept from going below 0, since a cull takes no more than there is.</summary>
    private static ModelEvent Clamped(ModelEvent rule, bool[] isClamped) => rule with
    {
        States = rule.States.ToDictionary(
            set => set.Key, set => isClamped[set.Key] ? AtLeastZero(set.Value) : set.Value),
    };

    private static Expr AtLeastZero(Expr value) =>
        Expr.Apply(Operation.If, Expr.Apply(Operation.Less, value, 0), 0, value);
}
